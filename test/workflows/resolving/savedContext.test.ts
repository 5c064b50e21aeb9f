import { expect, it } from "vitest"
import { packages, world } from "../../support/world.ts"

const FILES = { ...packages({ "elm-1": "", "oak-1": 'variants = [["elm"]]' }), "/site/ash.yaml": "name: ash" }

const saved = async (...args) => {
  const site = world(FILES)
  const { status } = await site.reeve("env", ...args, "-o", "a.rxt")
  return { ...site, status, rxt: JSON.parse(site.disk.text("/shot/a.rxt")) }
}

it("saves rez's fields and launches nothing", async () => {
  const { rxt, launches } = await saved("oak", "ash", "-t", "500", "--no-cache", "--exclude", "*.beta")
  expect(launches).toEqual([])
  const place = { location: "/site", repository_type: "filesystem" }
  expect(rxt).toMatchObject({
    serialize_version: "4.9",
    status: "solved",
    package_requests: ["oak", "ash"],
    package_filter: [{ excludes: ["glob(*.beta)"] }],
    requested_timestamp: 500,
    caching: false,
    resolved_packages: [
      { key: "filesystem.variant", variables: { ...place, name: "elm", version: "1", index: null } },
      { key: "filesystem.variant", variables: { ...place, name: "oak", version: "1", index: 0 } },
      { key: "filesystem.variant.combined", variables: { ...place, name: "ash", ext: "yaml" } }
    ]
  })
})

it("loads what it saved, whole", async () => {
  const { reeve, rxt } = await saved("oak", "ash", ".gpu-1", "-b", "--exclude", "x")
  expect(JSON.parse((await reeve("env", "-i", "a.rxt", "-o", "-")).stdout)).toEqual(rxt)
})

it("keeps its versions after a release or an ignore, and fails once one is gone", async () => {
  const { reeve, disk, contextScript } = await saved("elm")
  disk.put("/site/elm/2/package.py", "")
  disk.put("/site/elm/.ignore1", "")
  await reeve("env", "-i", "a.rxt", "--", "true")
  expect(contextScript()).toContain("export REZ_RXT_FILE=/shot/a.rxt\n")
  expect(contextScript()).toContain("export REZ_USED_RESOLVE=elm-1\n")
  disk.delete("/site/elm/1")
  expect((await reeve("env", "-i", "a.rxt", "--", "true")).stderr).toContain("elm-1 is no longer in /site")
})

it("saves a failed resolve, which cannot be entered", async () => {
  const { reeve, rxt, status, launches } = await saved("oak", "!elm")
  expect([status, rxt.status, (await reeve("env", "-i", "a.rxt", "--", "true")).status, launches]).toEqual([
    1,
    "failed",
    1,
    []
  ])
})

it.each([
  [() => "{", "not JSON"],
  [(rxt) => JSON.stringify({ ...rxt, serialize_version: "5.0" }), "the format is 5.0"],
  [(rxt) => JSON.stringify({ ...rxt, package_requests: [3] }), "package_requests.0"],
  [(rxt) => JSON.stringify(rxt).replace('"index":0', '"index":4'), "the variants of oak-1 in /site have changed"]
])("refuses damaged context %#", async (damage, words) => {
  const { reeve, disk, rxt } = await saved("oak")
  disk.put("/shot/a.rxt", damage(rxt))
  expect((await reeve("env", "-i", "a.rxt", "--", "true")).stderr).toMatch(
    new RegExp(`^error: /shot/a.rxt: .*${words}`)
  )
})

it("keeps the old file whole when saving fails", async () => {
  const { reeve, disk, rxt } = await saved("elm")
  disk.faults.set("/shot/a.rxt", "ENOSPC")
  expect((await reeve("env", "oak", "-o", "a.rxt")).stderr).toContain("cannot write /shot/a.rxt: the disk is full")
  expect([JSON.parse(disk.text("/shot/a.rxt")), [...disk.node("/shot").names]]).toEqual([rxt, ["a.rxt"]])
})
