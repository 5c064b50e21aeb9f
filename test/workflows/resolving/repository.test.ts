import { expect, it } from "vitest"
import { packages, world } from "../../support/world.ts"

const TWO = { environment: { REZ_PACKAGES_PATH: "/first:/missing:filesystem@/site" } }
const rootOf = async ({ reeve }, ...request) =>
  JSON.parse((await reeve("resolve", "--json", ...request)).stdout).packages.at(-1).root

it("reads only the families and versions that the solver asks for", async () => {
  const { resolved, disk } = world(
    packages({ "oak-1": 'requires = ["elm-2"]', "oak-2": "", "elm-1": "", "elm-2": "", "ash-1": "" })
  )
  expect(await resolved("oak-1")).toBe("elm-2 oak-1")
  expect(disk.accessed.filter((path) => path.startsWith("/site/"))).toEqual([
    "/site/oak",
    "/site/oak/1/package.py",
    "/site/elm",
    "/site/elm/2/package.py"
  ])
})

it("passes over litter, ignored versions and installs that have no definition yet", async () => {
  const litter = {
    "/site/oak/.git/x": "",
    "/site/oak/notes.txt": "",
    "/site/oak/old copy/package.py": "",
    "/site/oak/9": { folder: true }
  }
  const markers = { "/site/oak/.ignore2": "", "/site/oak/.building3": "", "/site/oak/3/payload": "" }
  expect(await world({ ...packages({ "oak-1": "", "oak-2": "" }), ...litter, ...markers }).resolved("oak")).toBe(
    "oak-1"
  )
})

it("lets an earlier repository hide the same version, unless its folder is empty", async () => {
  const site = world(
    {
      ...packages({ "oak-1": "", "oak-2": "" }),
      ...packages({ "oak-1": "" }, "/first"),
      "/first/oak/2": { folder: true }
    },
    TWO
  )
  expect([await rootOf(site, "oak-1"), await rootOf(site, "oak")]).toEqual(["/first/oak/1", "/site/oak/2"])
})

it("reads YAML, unversioned packages and combined files, whose overrides apply in written order", async () => {
  const { resolved } = world({
    "/site/oak/1.10/package.yaml": "version: 1.10\nrequires: [elm]",
    "/site/elm/package.py": "",
    "/site/ash.py":
      'versions = ["1", "2"]\nversion_overrides = {"1+": {"requires": ["elm"]}, "2": {"requires": ["oak"]}}'
  })
  expect([await resolved("ash"), await resolved("ash-1")]).toEqual(["elm oak-1.10 ash-2", "elm ash-1"])
})

it("roots a variant at its requirements, their hash, or a short link to that", async () => {
  const hashed = "/site/ash/1/afc64bca34f23f33101f89bc8b9f100d9b4944d7"
  const site = world(
    packages({
      "clay-1": "",
      "oak-1": 'variants = [["clay>=1", "!x"]]',
      "ash-1": 'hashed_variants = True\nvariants = [["clay-1"]]'
    })
  )
  expect([await rootOf(site, "oak"), await rootOf(site, "ash")]).toEqual(["/site/oak/1/clay-1+/!x", hashed])
  site.disk.put("/site/ash/1/_v/a", { link: "../other" })
  site.disk.put("/site/ash/1/_v/b", { link: hashed.replace("/site/ash/1", "..") })
  expect(await rootOf(site, "ash")).toBe("/site/ash/1/_v/b")
})

it.each([
  ['\nrequires = [\n  "elm",\n  "a b"]', 'line 4: requires: "a b" is not a valid package request'],
  ['requires = "elm"', "line 1: requires: expected a list"],
  ["\nvariants = [3]", "line 2: variants: expected a list"],
  ['requires = ["elm-1", "elm-2"]', "both elm-1 and elm-2"],
  ['name = "oak"\nimport os', "line 2: this needs Python, but python3 is not on PATH"]
])("the broken definition %j fails only the resolves that reach it", async (text, words) => {
  const { resolved } = world(packages({ "oak-1": "", "oak-2": text }))
  expect(await resolved("oak-1")).toBe("oak-1")
  const message = await resolved("oak")
  expect(message).toMatch(/^error: \/site\/oak\/2\/package\.py.*\nhint: .*\n$/)
  expect(message).toContain(words)
})

it("reports a definition or folder that cannot be read, and does not pass over it", async () => {
  const { resolved, disk } = world(packages({ "oak-1": "", "oak-2": "", "elm-1": "" }))
  disk.faults.set("/site/oak/2/package.py", "EACCES").set("/site/elm", "EIO")
  expect(await resolved("oak")).toContain("/site/oak/2/package.py: cannot read it: permission denied")
  expect(await resolved("elm")).toContain("/site/elm: cannot list it: EIO")
})
