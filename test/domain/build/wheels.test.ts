import { Either } from "effect"
import { expect, it } from "vitest"
import { fromPep440, packageOfDistribution, placesOf, rangeOfSpecifier } from "../../../src/domain/build/wheels.ts"
import { formatRange } from "../../../src/domain/version/range.ts"

it.each([
  ["2.1rc1", "2.1.rc1"],
  ["1!2.0-ALPHA", "2.0.a0"],
  ["1.02-3", "1.2.post3"],
  ["1.0b2.post4.dev5+ubuntu_1", "1.0.b2.post4.dev5-ubuntu.1"]
])("takes the version %s as %s", (text, version) => {
  expect(fromPep440(text)).toBe(version)
})

it.each([
  ["", ""],
  ["==1.2", "1.2+<1.2.1"],
  ["==1.*", "1"],
  [">1,<=3", "1.1+<3.1"],
  [">=2.0,!=2.5.*", "2+<2.5|2.5_+"],
  ["~=1.4.2", "1.4.2+<1.5"],
  ["===7", "==7"]
])("takes the specifier %j as %j", (specifier, range) => {
  expect(formatRange(Either.getOrThrow(rangeOfSpecifier(specifier)))).toBe(range)
})

it("puts requirements with markers in the variant, in the same order whatever theirs", () => {
  const requires = [
    { name: "zed", specifier: "", marker: 'python_version < "4"' },
    { name: "my.dep", specifier: ">=1", marker: 'sys_platform == "linux"' },
    { name: "plain", specifier: "", marker: "" }
  ]
  const setting = { system: { platform: "linux" }, python: "3.11", spellings: ["My-Dep"], tools: [] }
  for (const order of [requires, requires.toReversed()]) {
    const { portable, key } = Either.getOrThrow(
      packageOfDistribution({ name: "a-b", version: "1", pure: true, requires: order }, setting)
    )
    expect([portable.data.name, portable.data.requires, key]).toEqual([
      "a_b",
      ["plain"],
      ["platform-linux", "python-3.11", "My_Dep-1+", "zed"]
    ])
  }
})

it("places modules, tools and data, or as a remap says", () => {
  const remaps = [{ record_path: "^\\.\\./\\.\\./etc/(.*)", pip_install: "etc/\\1", rez_install: "config/\\1" }]
  const places = placesOf({ files: ["a.py", "../../bin/t", "../../etc/c"] }, remaps)
  expect(places.map(({ from, to }) => `${from} ${to}`)).toEqual(["a.py python/a.py", "bin/t bin/t", "etc/c config/c"])
})
