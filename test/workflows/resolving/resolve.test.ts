import { expect, it } from "vitest"
import { packages, world } from "../../support/world.ts"

it("prints a resolve as JSON, and an empty list when there is none", async () => {
  const { reeve } = world(packages({ "elm-1": "", "oak-2": 'variants = [["elm"]]' }))
  expect(JSON.parse((await reeve("resolve", "oak", ".gpu-1", "--json")).stdout)).toEqual({
    status: "solved",
    packages: [
      { name: "elm", version: "1", variant: null, root: "/site/elm/1" },
      { name: "oak", version: "2", variant: 0, root: "/site/oak/2/elm" }
    ],
    ephemerals: [".gpu-1"]
  })
  const failed = await reeve("resolve", "--json", "oak", "!elm")
  expect([failed.status, JSON.parse(failed.stdout)]).toMatchObject([1, { status: "failed", packages: [] }])
})

it("adds the implicit requests for this machine", async () => {
  const { resolved } = world(packages({ "os-rocky-9.4": "", "os-ubuntu-24": "", "oak-1": 'requires = ["os"]' }))
  expect([await resolved("oak"), await resolved("--ni", "oak")]).toEqual(["os-rocky-9.4 oak-1", "os-ubuntu-24 oak-1"])
})

it.each([
  [[], "oak-3"],
  [["--no-filters"], "oak-4.beta"],
  [["--include", "oak"], "oak-4.beta"],
  [["--nl"], "oak-2"],
  [["--paths", "~/packages"], "oak-3"],
  [["--time", "150"], "oak-1"],
  [["--exclude", "oak-3", "oak-2"], "oak-1"],
  [["-b"], "elm-1 oak-3"]
])("with %j resolves %s", async (flags, expected) => {
  const local = packages({ "oak-3": 'timestamp = 300\nbuild_requires = ["elm"]' }, "/home/artist/packages")
  const site = packages({ "oak-1": "timestamp = 100", "oak-2": "timestamp = 200", "oak-4.beta": "", "elm-1": "" })
  const environment = { REZ_PACKAGES_PATH: "~/packages:/site", REZ_PACKAGE_FILTER_JSON: '{"excludes": "*.beta"}' }
  expect(await world({ ...local, ...site }, { environment }).resolved("oak", ...flags)).toBe(expected)
})

it("gives up at --max-fails and --time-limit", async () => {
  const { resolved } = world(packages({ "oak-1": "", "oak-2": 'requires = ["elm-9"]', "elm-1": "" }))
  expect(await resolved("oak", "--max-fails", "2")).toBe("oak-1")
  expect(await resolved("oak", "--max-fails", "1")).toContain("--max-fails 1")
  expect(await resolved("oak", "--time-limit", "0")).toContain("--time-limit 0")
})

it("asks Python for @late requirements, with the request", async () => {
  // biome-ignore lint/correctness/useYield: this worker has no queries
  const python = function* ({ context }) {
    return { result: context.request.includes("ash") ? ["elm"] : [] }
  }
  const { resolved } = world(packages({ "oak-1": "@late()\ndef requires():\n    pass", "elm-1": "", "ash-1": "" }), {
    python
  })
  expect([await resolved("oak"), await resolved("oak", "ash")]).toEqual(["oak-1", "elm-1 oak-1 ash-1"])
})

it("benchmarks each request as a success, a failure or an error", async () => {
  const requests = [["oak", ".gpu-1"], ["oak-9"], ["bad"], ["a b"]]
  const { reeve, disk } = world({
    ...packages({ "oak-1": 'variants = [["elm"]]', "elm-2": "", "bad-1": "requires = 1" }),
    "/shot/requests.json": JSON.stringify(requests)
  })
  expect((await reeve("benchmark", "--requests", "requests.json", "--out", "a/b")).stdout).toContain("1 of 4")
  expect(JSON.parse(disk.text("/shot/a/b/resolves.json"))).toMatchObject([
    {
      request: requests[0],
      status: "success",
      resolve_time: expect.any(Number),
      resolved_packages: ["elm/2/package.py[]", "oak/1/package.py[0]"],
      resolved_ephemerals: [".gpu-1"]
    },
    { status: "failed" },
    { status: "error" },
    { status: "error" }
  ])
})

it("names the file at fault when two versions share a bad list", async () => {
  const list = "requires = ['elm-1 2']"
  const { reeve } = world(packages({ "oak-1": list, "oak-2": `\n${list}` }))
  expect((await reeve("resolve", "oak-1")).stderr).toContain("/site/oak/1/package.py, line 1: requires")
  expect((await reeve("resolve", "oak-2")).stderr).toContain("/site/oak/2/package.py, line 2: requires")
})
