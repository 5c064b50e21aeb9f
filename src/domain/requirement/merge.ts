import * as Either from "effect/Either"
import { difference, intersection, isAny, union } from "../version/range.ts"
import { makeRequirement, type Requirement } from "./requirement.ts"

/** The one requirement that says both, for two on the same family; undefined when they contradict. */
export const merge = (a: Requirement, b: Requirement): Requirement | undefined => {
  if (a.range.length === 0) return b
  if (b.range.length === 0) return a
  if (a.kind !== "needs" && b.kind !== "needs") {
    const forbidden = union([a.range, b.range])
    const weak = a.kind === "weak" && b.kind === "weak" && !isAny(forbidden)
    return makeRequirement(a.name, weak ? "weak" : "conflict", forbidden, a.separator)
  }
  const [needed, other] = a.kind === "needs" ? [a, b] : [b, a]
  const range = (other.kind === "needs" ? intersection : difference)(needed.range, other.range)
  return range.length > 0 ? makeRequirement(a.name, "needs", range, needed.separator) : undefined
}

/** Leaves one requirement for each family, in order of first mention, or gives the first pair that contradicts. */
export const mergeByName = (
  requirements: ReadonlyArray<Requirement>
): Either.Either<Array<Requirement>, readonly [Requirement, Requirement]> => {
  const byName = new Map<string, Requirement>()
  for (const requirement of requirements) {
    const earlier = byName.get(requirement.name)
    const merged = earlier ? merge(earlier, requirement) : requirement
    if (!merged) return Either.left([earlier as Requirement, requirement])
    byName.set(requirement.name, merged)
  }
  return Either.right([...byName.values()])
}
