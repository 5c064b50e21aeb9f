import { Either } from "effect"
import { expect, it } from "vitest"
import { extendFilters, hidingRule, parseFilter, parseRule, writeFilter } from "../../../src/domain/package/filter.ts"
import { parseTime } from "../../../src/domain/package/time.ts"
import { versionOf } from "../../../src/domain/version/version.ts"

const filter = (written) => Either.getOrThrow(parseFilter(written))
const oak = { name: "oak", version: versionOf("2.1.beta"), timestamp: 100 }

it.each([
  ["*.beta", true],
  ["glob(oak-?.[0-3].*)", true],
  ["glob(oak-[!2]*)", false],
  ["regex(o(?P<x>a)k-2)", true],
  ["regex(beta)", false],
  ["oak-2+", true],
  ["range(!oak-2)", false],
  ["before(100)", true],
  ["after(100)", false],
  ["after(oak:99)", true],
  ["after(elm:99)", false]
])("%s matching oak-2.1.beta from time 100 is %s", (text, matches) => {
  expect(Either.getOrThrow(parseRule(text)).matches(oak)).toBe(matches)
})

it("matches no time rule against a package with no timestamp", () => {
  expect(
    hidingRule([filter({ excludes: ["before(500)", "after(0)"] })], { ...oak, timestamp: undefined })
  ).toBeUndefined()
})

it("lets an inclusion override only its own filter", () => {
  const lenient = filter({ excludes: "*.beta", includes: "oak" })
  expect(hidingRule([lenient], oak)).toBeUndefined()
  expect(hidingRule([lenient, filter({ excludes: "oak-2" })], oak).text).toBe("range(oak-2)")
})

it("adds exclusions to the costliest filter and inclusions to all", () => {
  const extended = extendFilters(
    [filter({ excludes: "after(5)" }), filter({ excludes: "a" })],
    filter({ excludes: "b", includes: "c" })
  )
  expect(extended.map(writeFilter)).toEqual([
    { excludes: ["range(a)"], includes: ["range(c)"] },
    { excludes: ["after(5)", "range(b)"], includes: ["range(c)"] }
  ])
})

it.each(["fuzzy(oak)", "regex([)", "after(noon)", "oak-1..2..3"])("refuses the rule %s", (text) => {
  expect(Either.getOrThrow(Either.flip(parseRule(text))).message).toContain(text)
})

it("reads absolute and relative times", () => {
  const times = ["50", "-10s", "-0.5h", "-1d", "noon", "10d"].map((text) =>
    Either.getOrNull(parseTime(text, { now: 100_000 }))
  )
  expect(times).toEqual([50, 99_990, 98_200, 13_600, null, null])
})

it.each([
  ["2024-02-29", "2024-02-29T00:00:00"],
  ["2024-03-01 14:30", "2024-03-01T14:30:00"],
  ["2024-03-01T14:30:05Z", "2024-03-01T14:30:05Z"],
  ["2024-03-01 14:30:05 -0800", "2024-03-01T14:30:05-08:00"],
  ["2023-02-29", null],
  ["2024-13-01", null],
  ["2024-03-01 24:00", null],
  ["01/02/2024", null]
])("reads the date %s", (text, iso) =>
  expect(Either.getOrNull(parseTime(text, { secondsAt: (each) => each }))).toBe(iso)
)
