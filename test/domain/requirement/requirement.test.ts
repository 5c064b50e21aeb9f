import { Either } from "effect"
import { expect, it } from "vitest"
import { merge, mergeByName } from "../../../src/domain/requirement/merge.ts"
import { allows, parseRequirement, textsOf } from "../../../src/domain/requirement/requirement.ts"
import { expandWildcards } from "../../../src/domain/requirement/wildcards.ts"
import { versionOf } from "../../../src/domain/version/version.ts"
import { fc, forAll, versionText } from "../../support/properties.ts"
import { requirements } from "../../support/solver.ts"

const requirement = fc
  .tuple(fc.constantFrom("", "!", "~"), fc.constantFrom("", "-V", "-V+", "<V", "==V"), versionText)
  .map(([prefix, form, version]) => requirements(`${prefix}oak${form.replace("V", version)}`)[0])

it("prints each kind in normal form", () => {
  expect(textsOf(requirements("oak>=1 ~oak@2 !oak-==3 ~oak .gpu-1 oak- a.b#1"))).toEqual(
    "oak-1+ ~oak@2 !oak==3 ~oak .gpu-1 oak a.b#1".split(" ")
  )
})

it.each(["", "-1", "a b", "a/b", "../a", "!~a", "~.gpu", "a-1..2..3", "a.", "a=1"])("refuses %j", (text) => {
  expect(Either.getOrThrow(Either.flip(parseRequirement(text))).message).toContain(JSON.stringify(text))
})

it("merges two requirements into one that allows what both allow", () => {
  forAll([requirement, requirement, versionText.map(versionOf)], (a, b, version) => {
    const merged = merge(a, b)
    expect(merged ? allows(merged, version) : false).toBe(allows(a, version) && allows(b, version))
    if (merged) expect(merged.kind === "needs").toBe(a.kind === "needs" || b.kind === "needs")
  })
})

it("merges a list in order of first mention, or names the pair that contradicts", () => {
  expect(textsOf(Either.getOrThrow(mergeByName(requirements("~b-1+ a b<3 !a-2"))))).toEqual(["b-1+<3", "a<2|2_+"])
  expect(textsOf(Either.getOrThrow(Either.flip(mergeByName(requirements("a-1 b !a")))))).toEqual(["a-1", "!a"])
})

it.each([
  ["oak-2.*", "oak-2.10"],
  ["oak==2.**", "oak==2.10.4"],
  ["oak-*.*+<9", "oak-3.0+<9"],
  ["oak-7.*", "oak-7"]
])("expands %s to %s", (written, expanded) => {
  expect(expandWildcards(written, ["2.9", "2.10.4", "3.0.1"].map(versionOf))).toBe(expanded)
})
