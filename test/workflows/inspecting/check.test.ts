import { expect, it } from "vitest"
import { studio } from "../../../src/harness.ts"
import { holdable, knottedRepositories, labelOf, variantsIn } from "../../support/holdable.ts"
import { samples } from "../../support/properties.ts"
import { packages, world } from "../../support/world.ts"

const reportOf = async (machine, ...args) => JSON.parse((await machine.reeve("check", "--json", ...args)).stdout)
const brokenIn = async (machine, ...args) =>
  (await reportOf(machine, ...args)).broken.map((each) => `${each.package} ${each.variant} ${each.reason.kind}`)

const definitionOf = (text) => {
  const [requires, ...variants] = text.split("/").map((part) => part.split(" ").filter(Boolean))
  return `requires = ${JSON.stringify(requires)}\nvariants = ${JSON.stringify(variants)}`
}

it("finds what trying every combination finds", async () => {
  for (const repository of samples(knottedRepositories, 40)) {
    const files = packages(
      Object.fromEntries(Object.entries(repository).map(([name, text]) => [name, definitionOf(text)]))
    )
    const { broken, causes } = await reportOf(world(files), "--all")
    const sound = holdable(repository)
    expect(broken.map(labelOf)).toEqual(
      variantsIn(repository)
        .map(labelOf)
        .filter((label) => !sound.has(label))
    )
    expect(causes.flatMap(({ members }) => members).sort((a, b) => a - b)).toEqual([...broken.keys()])
  }
})

const KITS = packages({
  "lang-3": "",
  "kit-1": 'requires = ["lang-1"]',
  "kit-2": 'variants = [["lang-3"], ["lang-2"]]'
})

it.each([
  [[], ["kit-2 1 conflict"]],
  [["--all"], ["kit-1 null conflict", "kit-2 1 conflict"]],
  [["k*<2"], ["kit-1 null conflict"]],
  [["lang"], []],
  [
    ["--exclude", "lang-3"],
    ["kit-2 0 conflict", "kit-2 1 conflict"]
  ]
])("checks what %j selects", async (args, broken) => {
  expect(await brokenIn(world(KITS), ...args)).toEqual(broken)
  expect((await world(KITS).reeve("check", ...args)).status).toBe(broken.length > 0 ? 1 : 0)
})

it("adds no implicit packages", async () => {
  const machine = world(KITS, { environment: { REZ_IMPLICIT_PACKAGES: "!lang" } })
  expect(await brokenIn(machine)).toEqual(["kit-2 1 conflict"])
})

it("explains each cause once, the widest first, with who asks for what is missing", async () => {
  const machine = world(
    packages({
      "lang-3": "",
      "base-1": 'requires = ["lang-2"]',
      "old-1": 'requires = ["lang-1"]',
      "user-1": 'requires = ["base"]',
      "hen-1": 'requires = ["egg"]',
      "egg-1": 'requires = ["hen"]',
      "torn-1": "requires = 5"
    })
  )
  expect((await machine.reeve("check")).stdout).toMatchInlineSnapshot(`
    "3 variants: lang lacks a required version
      old-1 requires lang-1
        nothing matches lang-1: lang has 3
      asked for as: lang-2 and lang-1
      asked for by: base and old
      broken: base-1, old-1 and user-1

    2 variants: there is a cycle through egg and hen
      hen-1 requires egg
        egg-1 requires hen
      broken: egg-1 and hen-1

    1 variant: /site/torn/1/package.py cannot be read
      /site/torn/1/package.py, line 1: requires: expected a list of requests as strings, but found 5
      broken: torn-1

    Checked 7 variants of 7 latest packages: 6 are broken, from 3 causes.
    "
  `)
})

it("gives narrow causes a line each", async () => {
  const lost = Array.from({ length: 23 }, (_, i) => [`lost${i}-1`, `requires = ["gone${i}"]`])
  const { stdout } = await world(packages(Object.fromEntries(lost))).reeve("check")
  expect(stdout).toMatch(/3 narrower causes.*\n.*\n( {2}1 +there is no package called gone\d +lost\d-1\n){3}\n/)
})

it.each(["false", "true"])("goes round an unreadable version if it can (solver_extensions %s)", async (setting) => {
  const files = packages({
    "host-1": 'provides = ["gui-1"]',
    "lib-1": "",
    "lib-2": "requires = 5",
    "loose-1": 'requires = ["host", "lib"]',
    "tight-1": 'requires = ["host", "lib-2"]'
  })
  const machine = world(files, { environment: { REZ_SOLVER_EXTENSIONS: setting } })
  expect(await brokenIn(machine)).toEqual(["lib-2 null unreadable", "tight-1 null unreadable"])
  expect(await reportOf(machine, "loose")).toMatchObject({ broken: [], alsoUnreadable: [{ package: "lib-2" }] })
})

it("does not take a family that cannot be listed for an absent one", async () => {
  const site = studio({ packages: { "lib-1": "", "tool-1": 'requires = ["lib"]' } })
  site.failOn("/site/lib", "EACCES")
  expect((await site.reeve.check()).broken.map(({ name, reason }) => [name, reason.kind])).toEqual([
    ["lib", "unreadable"],
    ["tool", "unreadable"]
  ])
})

it("gives programs the report, and finding something is no error", async () => {
  const { reeve } = studio({ packages: { "ink-1": 'requires = ["gone"]', "ink-2": "" } })
  expect(await reeve.check()).toMatchObject({ format: 1, broken: [] })
  expect(await reeve.check({ all: true })).toMatchObject({ broken: [{ package: "ink-1", variant: null }] })
  await expect(reeve.checkAgainst("/nowhere")).rejects.toMatchObject({ code: "program-not-found" })
})

it.each([
  ["kot", /no package matches "kot"; did you mean kit/],
  ["--requests shows.txt", /--requests goes with --against/],
  ["--all --against rez", /--all.*--against/],
  ["--time-limit 0", /must be more than 0/],
  ["--against rez --requests absent.txt", /absent\.txt/],
  ["--against rez --requests empty.txt", /empty\.txt.*no request/],
  ["--against rez --requests bad.txt", /bad\.txt.*line 2/]
])("refuses check %s", async (line, message) => {
  const machine = world({ ...KITS, "/shot/empty.txt": "# none\n", "/shot/bad.txt": "kit\nkit-1..2..3\n" })
  const { status, stderr } = await machine.reeve("check", ...line.split(" "))
  expect([status > 0, stderr]).toEqual([true, expect.stringMatching(message)])
})
