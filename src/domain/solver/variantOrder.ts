// Which variant of a version comes first: the keys under "Variant selection" in docs/solver.md.
import { compareRanks, type Preference, UNORDERED } from "../package/orderer.ts"
import { compareText } from "../text/words.ts"
import type { Edge, Span } from "../version/range.ts"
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
  const compareEdges = (x: Edge, y: Edge) =>
    compareRanks((a.target.preference as Preference)(x.version), (b.target.preference as Preference)(y.version)) ||
    Number(x.after) - Number(y.after)
  const compareSpans = (x: Span, y: Span) => compareEdges(x.from, y.from) || compareEdges(x.to, y.to)
  return compareLists(a.requirement.range, b.requirement.range, compareSpans)
}

/** The preferred first. Every family that the variants name must have been ranked. */
export const sortVariants = (
  variants: ReadonlyArray<Candidate>,
  positions: RequestPositions,
  mode: Policy["variantSelectMode"]
): Array<Candidate> => {
  const positionOf = (need: Need) => positions.get(need.target) as number
  const keys = variants.map((candidate) => ({
    candidate,
    requested: candidate.needs
      .filter((need) => positions.has(need.target))
      .sort((a, b) => positionOf(a) - positionOf(b)),
    others: candidate.needs.filter((need) => need.positive && !positions.has(need.target))
  }))
  const compareKeys = (a: (typeof keys)[number], b: typeof a) =>
    (mode === "intersection_priority" ? a.requested.length - b.requested.length : 0) ||
    compareLists(a.requested, b.requested, (x, y) => positionOf(y) - positionOf(x) || compareRanges(x, y)) ||
    b.others.length - a.others.length ||
    compareLists(a.others, b.others, (x, y) => compareRanges(x, y) || compareText(x.target.name, y.target.name)) ||
    a.candidate.bit - b.candidate.bit
  // Unordered pairs make the result depend on the method. Reversing around a rising sort is what Python does.
  return keys
    .reverse()
    .sort((a, b) => {
      const order = compareKeys(a, b)
      return order === UNORDERED ? 0 : order
    })
    .reverse()
    .map(({ candidate }) => candidate)
}
