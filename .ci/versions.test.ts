// Holds versions, ranges and requirements to the answers recorded from rez in the shared acceptance data.
import { readFileSync } from "node:fs"
import { Either } from "effect"
import { expect, it } from "vitest"
import { merge } from "../src/domain/requirement/merge.ts"
import { parseRequirement } from "../src/domain/requirement/requirement.ts"
import { parseRange } from "../src/domain/version/parseRange.ts"
import { contains, difference, formatRange, intersection, inverse, union } from "../src/domain/version/range.ts"
import { compareVersions, versionOf } from "../src/domain/version/version.ts"

const recorded = JSON.parse(readFileSync("../shared/acceptance/data/versions.json", "utf8"))
const printed = (range) => (range?.length > 0 ? formatRange(range) : null)

it("orders versions", () => {
  const versions = recorded.ascending.map(versionOf)
  expect(versions.filter((version, i) => i > 0 && compareVersions(versions[i - 1], version) >= 0)).toEqual([])
})

it("prints ranges", () => {
  const normal = (text) => Either.match(parseRange(text), { onLeft: () => ({ invalid: true }), onRight: formatRange })
  expect(recorded.normal_form.map(([text]) => [text, normal(text)])).toEqual(recorded.normal_form)
})

it("combines ranges", () => {
  for (const expected of recorded.operations) {
    const [a, b] = [expected.a, expected.b].map((text) => Either.getOrThrow(parseRange(text)))
    expect(expected).toMatchObject({
      union: printed(union([a, b])),
      intersection: printed(intersection(a, b)),
      difference: printed(difference(a, b)),
      inverse_of_a: printed(inverse(a)),
      a_contains_version: contains(a, versionOf(expected.version))
    })
  }
})

it("merges requirements", () => {
  for (const expected of recorded.requirements) {
    const [a, b] = [expected.a, expected.b].map((text) => Either.getOrThrow(parseRequirement(text)))
    expect(expected).toMatchObject({ a_printed: a.text, merged: merge(a, b)?.text ?? null, conflict: !merge(a, b) })
  }
})
