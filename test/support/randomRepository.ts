import { allows } from "../../src/domain/requirement/requirement.ts"
import { fc } from "./properties.ts"
import { releasesOf, requirements } from "./solver.ts"

const NAMES = ["a", "b", "c", "d", "e"]
const RANGES = ["", "", "-1", "-2", "-3", "-2+", "<3", "-1|3"]

const requestsOn = (names, maxLength) =>
  names.length === 0
    ? fc.constant("")
    : fc
        .uniqueArray(
          fc.tuple(fc.constantFrom("", "", "", "", "~", "!"), fc.constantFrom(...names), fc.constantFrom(...RANGES)),
          {
            maxLength,
            selector: ([, name]) => name
          }
        )
        .map((parts) => parts.map((part) => part.join("")).join(" "))

const definitionOf = (name) => {
  // Only later names are required, so there is no cycle; variants use other names, so no package contradicts itself.
  const later = NAMES.slice(NAMES.indexOf(name) + 1)
  const variants = fc.array(
    requestsOn(
      later.filter((_, i) => i % 2 === 1),
      2
    ),
    { maxLength: 2 }
  )
  return fc
    .tuple(
      requestsOn(
        later.filter((_, i) => i % 2 === 0),
        2
      ),
      variants
    )
    .map((parts) => parts.flat().join("/"))
}

export const repositories = fc.record(
  Object.fromEntries(NAMES.flatMap((name) => [1, 2, 3].map((version) => [`${name}-${version}`, definitionOf(name)]))),
  { requiredKeys: NAMES.map((name) => `${name}-1`) }
)

export const requests = requestsOn(NAMES, 4)

const anyRequests = (names, minLength) =>
  fc
    .uniqueArray(
      fc.tuple(fc.constantFrom("", "", "", "", "~", "!"), fc.constantFrom(...names), fc.constantFrom(...RANGES)),
      {
        minLength,
        maxLength: 3,
        selector: ([, name]) => name
      }
    )
    .map((parts) => parts.map(([prefix, name, range]) => (name === ".x" ? "" : prefix) + name + range).join(" "))

const TANGLED_NAMES = [..."abcdefghij"]

/** Larger, with ephemerals, cycles and packages that name themselves. Too large to try every combination. */
export const tangledRepositories = fc.record(
  Object.fromEntries(
    TANGLED_NAMES.flatMap((name, i) => {
      const nearby = anyRequests([".x", ...TANGLED_NAMES.slice(i + 1)], 0)
      return [1, 2, 3, 4].map((version) => [
        `${name}-${version}`,
        fc.oneof({ arbitrary: nearby, weight: 15 }, { arbitrary: anyRequests(TANGLED_NAMES, 0), weight: 1 })
      ])
    })
  )
)

export const tangledRequests = anyRequests([".x", ...TANGLED_NAMES.slice(0, 5)], 2)

/** Whether every one of `wanted` holds for `chosen`, a map from names to versions. */
export const satisfies = (chosen, wanted) =>
  wanted.every((each) => (chosen.has(each.name) ? allows(each, chosen.get(each.name)) : each.kind !== "needs"))

/** Tries every way to pick one variant, or none, of each family. */
export const hasAnswer = (repository, request) => {
  const releases = releasesOf(repository)
  const attempt = ([name, ...rest], chosen, wanted) => {
    if (name === undefined) return satisfies(chosen, wanted)
    if (attempt(rest, chosen, wanted)) return true
    return releases
      .filter((release) => release.name === name)
      .some(({ version, shared, variants }) =>
        (variants.length > 0 ? variants : [[]]).some((own) =>
          attempt(rest, new Map(chosen).set(name, version), [...wanted, ...shared, ...own])
        )
      )
  }
  return attempt([...new Set(releases.map(({ name }) => name))], new Map(), requirements(request))
}
