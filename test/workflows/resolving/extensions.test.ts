import { describe, expect, it } from "vitest"
import { packages, world } from "../../support/world.ts"

const SITE = {
  "lang-3": "",
  "app-1": 'provides = ["lang-2.7"]\noptional_requires = ["theme"]',
  "plug-1": 'requires = ["lang-2"]',
  "theme-1": ""
}
const ON = { environment: { REZ_SOLVER_EXTENSIONS: "1" } }
const withSetting = (more = {}) => world(packages({ ...SITE, ...more }), ON)

describe("solver_extensions", () => {
  it("decides whether the attributes count", async () => {
    expect(await withSetting().resolved("lang", "app")).toBe("theme-1 app-1 lang-2.7")
    expect(await world(packages(SITE)).resolved("lang", "app")).toBe("lang-3 app-1")
  })

  it("has a failure's hint name the provider", async () => {
    expect(await withSetting().resolved("plug")).toContain(
      "hint: it resolves if you add app-1, which provides lang-2.7"
    )
  })

  it.each([
    ['provides = ["lang-3+"]', "lang-3+ is not one exact version"],
    ['provides = ["lang"]', "lang is not one exact version"],
    ['provides = ["odd-2"]', "odd-2 is of the package's own family"],
    ['provides = ["lang-1", "lang-2"]', "lang-2 is a second version of lang"],
    ['provides = [".gpu-1"]', ".gpu-1 is an ephemeral"],
    ['provides = "lang-3"', "expected a list"],
    ['optional_requires = ["!lang"]', "!lang adds no package"],
    ['@late()\ndef provides():\n    return ["lang-3"]', "it cannot be a @late function"]
  ])("alone makes an error of %s", async (text, problem) => {
    const message = await withSetting({ "odd-1": text }).resolved("odd")
    expect(message).toContain("/site/odd/1/package.py, line")
    expect(message).toContain(problem)
    expect(await world(packages({ "odd-1": text })).resolved("odd")).toBe("odd-1")
  })

  it("is not needed to use a context that was saved with it", async () => {
    const { stdout } = await withSetting().reeve("env", "plug", "app", "-o", "-")
    const { reeve } = world({ ...packages(SITE), "/saved.rxt": stdout })
    expect((await reeve("context", "/saved.rxt", "--tree")).stdout).toContain("provided by app-1")
    expect((await reeve("context", "/saved.rxt", "--interpret")).stdout).toMatch(/REZ_LANG_PROVIDED_BY=.?app-1/)
  })
})

describe("a check with solver_extensions", () => {
  const brokenIn = async (more) => {
    const { stdout } = await withSetting(more).reeve("check", "--all", "--json")
    return JSON.parse(stdout).broken.map(({ package: name, variant }) =>
      variant === null ? name : `${name}[${variant}]`
    )
  }

  it.each([
    ["nothing that a provider can mend", {}, []],
    [
      "a provider that requires another version",
      { "app-2": 'provides = ["lang-2"]\nrequires = ["lang-3"]' },
      ["app-2"]
    ],
    ["a variant that no provider fits", { "kit-1": 'variants = [["lang-2"], ["lang-1"]]' }, ["kit-1[1]"]],
    ["a package that only its provider could replace", { "lang-2.7": 'requires = ["gone"]' }, ["lang-2.7"]],
    ["an unreadable package, but not those that can do without it", { "lang-2.7": "requires = 3" }, ["lang-2.7"]],
    ["an unreadable optional package, but not its holder", { "theme-1": "requires = 3" }, ["theme-1"]]
  ])("reports %s", async (_, more, expected) => {
    expect(await brokenIn(more)).toEqual(expected)
  })
})
