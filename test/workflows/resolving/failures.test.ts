import { describe, expect, it } from "vitest"
import { packages, world } from "../../support/world.ts"

const SITE = packages({
  "lang-2": "",
  "lang-3": "",
  "paint-4.0": 'requires = ["lang-2"]',
  "paint-5.3": 'requires = ["lang-3"]',
  "paint-6.beta": "timestamp = 900",
  "old-1": 'requires = ["brush"]',
  "brush-1": 'requires = ["lang<3"]',
  "arm-1": 'variants = [["arch-arm"]]',
  "arch-arm": "",
  "loop-1": "",
  "loop-2": 'requires = ["loop"]',
  "odd-1": 'variants = [["lang"], ["zzz"]]'
})
const HIDE_BETAS = { environment: { REZ_PACKAGE_FILTER_JSON: '{"excludes": "*.beta"}' } }

describe("a hint", () => {
  it.each([
    ["paint-4 lang-3", "replace paint-4 with paint-5.3"],
    ["Paint-4", "replace Paint-4 with paint-4"],
    ["old lang-3", "replace lang-3 with lang-2"],
    ["lang old !brush", "leave out !brush"],
    ["paint-6", "add --include paint"],
    ["paint-6 --no-filters -t 500", "leave out --time"],
    ["arm", "add --no-implicit, though that gives up ~arch==x86_64"],
    ["loop", "add '!loop==2'"]
  ])("for %s is to %s, and that works", async (line, advice) => {
    const { reeve } = world(SITE, HIDE_BETAS)
    const { stdout, stderr } = await reeve("resolve", "--json", ...line.split(" "))
    expect(stderr.split("\n").at(-2)).toBe(`hint: it resolves if you ${advice}`)
    const { request, options } = JSON.parse(stdout).hint
    const keptOptions = line
      .split(/ (?=--)/)
      .slice(1)
      .join(" ")
      .split(" ")
      .filter(Boolean)
    expect((await reeve("resolve", ...request, ...keptOptions, ...options)).status).toBe(0)
  })

  it("names the setting that stopped the search", async () => {
    expect(await world(SITE).resolved("odd")).toContain(
      "hint: it resolves if you set REZ_ERROR_ON_MISSING_VARIANT_REQUIRES=0"
    )
  })

  it("is not given when no trial works", async () => {
    expect(await world(SITE).resolved("Paint-9")).toMatch(/did you mean paint\?\n$/)
  })
})

it("gives the reason as data in JSON, and as text in a saved context", async () => {
  const { reeve } = world(SITE)
  const { stdout, stderr } = await reeve("resolve", "--json", "brush", "lang-3")
  const { reason, message } = JSON.parse(stdout)
  expect(reason).toEqual({
    kind: "conflict",
    requests: [
      { family: "brush", requirement: "brush", implicit: false },
      { family: "lang", requirement: "lang-3", implicit: false }
    ],
    requires: [
      {
        family: "brush",
        versions: [{ version: "1", variants: null }],
        subject: "brush-1",
        target: "lang",
        requirement: "lang<3",
        written: ["lang<3"],
        fromVariants: false
      }
    ],
    hidden: [],
    unmatched: [],
    clashes: [{ family: "lang", requirements: ["lang-3", "lang<3"], available: [] }]
  })
  expect(stderr).toContain(message)
  expect(JSON.parse((await reeve("env", "brush", "lang-3", "-o", "-")).stdout).failure_description).toBe(message)
})

it("is not failed by a broken file that only the prover reads", async () => {
  const free = Array.from({ length: 12 }, (_, i) => `free${i}`)
  const { reeve, disk } = world(
    packages({
      ...Object.fromEntries(
        free.flatMap((name) => [
          [`${name}-1`, 'requires = ["broken"]'],
          [`${name}-2`, ""],
          [`${name}-3`, ""],
          [`${name}-4`, ""]
        ])
      ),
      ...{ "broken-1": "requires = 3", "core-1": "", "core-2": "", "first-1": "", "first-2": 'requires = ["core-2"]' },
      ...{
        "last-1": 'requires = ["a"]',
        "last-2": 'requires = ["b"]',
        "a-1": 'requires = ["core-1"]',
        "b-1": 'requires = ["core-1"]'
      }
    })
  )
  const request = ["first", free[0], ...free.slice(1).map((name) => `${name}-2+`), "last"]
  const { status, stdout, stderr } = await reeve("resolve", "--stats", ...request)
  expect([status, stdout.split(" ")[0]]).toEqual([0, "first-1"])
  expect(stderr).toMatch(/prover +1 runs skipped/)
  expect(disk.accessed).toContain("/site/broken/1/package.py")
})

it("shows more of the search with each -v", async () => {
  const { reeve } = world(SITE, HIDE_BETAS)
  const shown = async (...flags) => (await reeve("resolve", "lang", "paint", ...flags)).stderr
  expect(await shown("-v", "--no-passive")).toBe("try lang-3, 1 of 2 candidates\n")
  expect(await shown("-v")).toContain("read 4 of the versions of lang and paint\n")
  expect(await shown("-vv")).toMatch(/add paint-4.0..5.3\n(?!.*drop)/s)
  expect(await shown("-vvv")).toContain("drop paint-4.0 for lang-2, leaving paint-5.3")
})

describe("why", () => {
  it("names who needs a package, from the request down, and what holds it back", async () => {
    expect((await world(SITE).reeve("why", "lang", "old", "~lang-2+")).stdout).toBe(`lang-2 is needed by:
  old-1 -> brush-1, which requires lang<3
and limited by:
  the request, as ~lang-2+
newer versions:
  lang-3: ruled out by lang<3 from brush-1
`)
  })

  it("solves for the newer versions that nothing plainly rules out", async () => {
    const { reeve } = world(SITE, HIDE_BETAS)
    const { stdout } = await reeve("why", "paint", "old", "paint")
    expect(stdout).toContain("paint-6.beta: hidden by the filter rule glob(*.beta)")
    expect(stdout).toMatch(/paint-5.3: if requested, .*brush-1 requires lang<3.*paint-5.3 requires lang-3/s)
  })

  it("reads a saved context, or the current one, against the repository as it is now", async () => {
    const { reeve, disk } = world(SITE, { environment: { REZ_RXT_FILE: "/shot/a.rxt" } })
    await reeve("env", "lang", "-o", "a.rxt")
    expect((await reeve("why", "lang")).stdout).toContain("no newer version exists")
    disk.put("/site/lang/4/package.py", "")
    expect((await reeve("why", "lang", "-i", "a.rxt")).stdout).toContain("lang-4: possible if requested")
    expect((await reeve("why", "lang", "--ni")).stderr).toContain("--no-implicit cannot apply")
  })

  it.each([
    [["lnag", "old"], "lnag is not in the resolve; did you mean lang?"],
    [["lang"], "not in a context"],
    [["lang", "lang-9"], "nothing matches lang-9"]
  ])("fails for %j", async (args, words) => {
    expect(await world(SITE).reeve("why", ...args)).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining(words)
    })
  })
})
