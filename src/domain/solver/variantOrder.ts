// Which variant of a version comes first: the keys under "Variants" in docs/solver.md.
import type { Preference } from "../package/orderer.ts"
import { compareText } from "../text/words.ts"
import type { Span } from "../version/range.ts"
import type { Policy } from "./catalog.ts"
import type { Candidate, Family, Need } from "./family.ts"

/** Each positively requested family's position in the merged request. */
export type RequestPositions = ReadonlyMap<Family, number>

const compareLists = <A>(a: ReadonlyArray<A>, b: ReadonlyArray<A>, compare: (a: A, b: A) => number): number => {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compare(a[i] as A, b[i] as A)
    if (order !== 0) return order
  }
  return a.length - b.length
}

const compareRanges = (a: Need, b: Need): number => {
  if (a === b) return 0
  const prefer = a.target.preference as Preference
  const compareSpans = (x: Span, y: Span) =>
    prefer(x.from.version, y.from.version) ||
    Number(x.from.after) - Number(y.from.after) ||
    prefer(x.to.version, y.to.version) ||
    Number(x.to.after) - Number(y.to.after)
  return compareLists(a.requirement.range, b.requirement.range, compareSpans)
}

/** The preferred first. Every family that the variants name must have been ranked. */
export const sortVariants = (
  variants: ReadonlyArray<Candidate>,
  positions: RequestPositions,
  mode: Policy["variantSelectMode"]
): Array<Candidate> => {
  const positionOf = (need: Need) => positions.get(need.target) as number
  return variants
    .map((candidate) => ({
      candidate,
      requested: candidate.needs
        .filter((need) => positions.has(need.target))
        .sort((a, b) => positionOf(a) - positionOf(b)),
      others: candidate.needs.filter((need) => need.positive && !positions.has(need.target))
    }))
    .sort(
      (b, a) =>
        (mode === "intersection_priority" ? a.requested.length - b.requested.length : 0) ||
        compareLists(a.requested, b.requested, (x, y) => positionOf(y) - positionOf(x) || compareRanges(x, y)) ||
        b.others.length - a.others.length ||
        compareLists(a.others, b.others, (x, y) => compareRanges(x, y) || compareText(x.target.name, y.target.name)) ||
        a.candidate.bit - b.candidate.bit
    )
    .map(({ candidate }) => candidate)
}
