import { Either } from "effect"
import { expect, it } from "vitest"
import { parseRange } from "../../../src/domain/version/parseRange.ts"
import {
  contains,
  difference,
  formatRange,
  intersection,
  intersects,
  inverse,
  isWithin,
  union
} from "../../../src/domain/version/range.ts"
import { versionOf } from "../../../src/domain/version/version.ts"
import { fc, forAll, versionText } from "../../support/properties.ts"

const range = (text) => Either.getOrThrow(parseRange(text))
const span = fc
  .tuple(
    fc.constantFrom("A", "A+", "<A", "<=A", ">A", "==A", "A+<B", "A..B", ">A<=B", "<B,>=A"),
    versionText,
    versionText
  )
  .map(([form, a, b]) => form.replace(/[AB]/g, (letter) => (letter === "A" ? a : b)))
  .filter((text) => Either.isRight(parseRange(text)))
const ranges = fc.array(span, { minLength: 1, maxLength: 3 }).map((spans) => range(spans.join("|")))
const versions = versionText.map(versionOf)

it.each([
  [">=1", "1+"],
  [">=1,<2", "1+<2"],
  ["<=2,>=1", "1..2"],
  ["1+<1_", "1"],
  ["1..1", "==1"],
  ["3|1", "1|3"],
  ["1+<2|2+<3", "1+<3"],
  ["<1|1+", ""],
  ["<1|>1", "<1|>1"],
  ["..2", "<=2"]
])("prints %s as %j", (written, normal) => {
  expect(formatRange(range(written))).toBe(normal)
})

it.each(["2..1", "1+<1", "<", "1+2", "=1", ">1+", "1..2..3", "<2>1", "1.*", " 1"])("refuses %j", (text) => {
  expect(Either.isLeft(parseRange(text))).toBe(true)
})

it("combines ranges as sets of versions", () => {
  forAll([ranges, ranges, versions], (a, b, version) => {
    const [inA, inB] = [contains(a, version), contains(b, version)]
    const results = [union([a, b]), intersection(a, b), difference(a, b), inverse(a)]
    expect(results.map((each) => contains(each, version))).toEqual([inA || inB, inA && inB, inA && !inB, !inA])
  })
})

it("obeys the laws of sets in normal form", () => {
  forAll([ranges, ranges], (a, b) => {
    expect(inverse(inverse(a))).toEqual(a)
    expect(union([a, b])).toEqual(union([b, a]))
    expect(inverse(union([a, b]))).toEqual(intersection(inverse(a), inverse(b)))
    expect(isWithin(a, b)).toBe(!intersects(a, inverse(b)))
  })
})

it("reads back what it prints", () => {
  forAll([ranges], (a) => expect(range(formatRange(a))).toEqual(a))
})
