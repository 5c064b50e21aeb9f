// Rule 4 of docs/solver.md: the run of a slot's best candidates that is tried next.

import * as Bits from "../collections/bits.ts"
import { compareRanks, type Preference } from "../package/orderer.ts"
import type { Catalog } from "./catalog.ts"
import type { Candidate, Family, Link, ListedVersion } from "./family.ts"
import type { Asking } from "./questions.ts"
import type { SearchFamily } from "./searchState.ts"
import { type RequestPositions, sortVariants } from "./variantOrder.ts"

/** The family's entries with the preferred first. It must have been ranked. */
const rankedEntries = (family: Family): ReadonlyArray<ListedVersion> => {
  family.ranked ??= family.entries
    .map((entry) => ({ entry, rank: (family.preference as Preference)(entry.version) }))
    .sort((a, b) => compareRanks(b.rank, a.rank) || a.entry.listed - b.entry.listed)
    .map(({ entry }) => entry)
  return family.ranked
}

const NONE: ReadonlyArray<Candidate> = []

const liveVariants = ({ candidates }: ListedVersion, live: Bits.Bits): ReadonlyArray<Candidate> => {
  if (candidates.length === 1) return Bits.has(live, (candidates[0] as Candidate).bit) ? candidates : NONE
  return candidates.length === 0 ? NONE : candidates.filter(({ bit }) => Bits.has(live, bit))
}

const unrankedTargets = (variants: ReadonlyArray<Candidate>): Array<Family> => {
  const targets: Array<Family> = []
  for (const { needs } of variants) for (const { target } of needs) if (!target.preference) targets.push(target)
  return targets
}

export function* leadingRun(catalog: Catalog, slot: SearchFamily, positions: RequestPositions): Asking<Bits.Bits> {
  const { family } = slot
  const live = slot.live as Bits.Bits
  if (!family.preference) yield* catalog.rank([family])
  const run: Array<number> = []
  // What all of the run requires so far, and not all of the slot.
  let shared: ReadonlyArray<Link> | undefined
  for (const entry of rankedEntries(family)) {
    let variants = liveVariants(entry, live)
    if (variants.length > 1) {
      const unranked = unrankedTargets(variants)
      if (unranked.length > 0) yield* catalog.rank(unranked)
      if (catalog.hasCustomOrder) yield* catalog.placeBounds(variants)
      variants = sortVariants(variants, positions, catalog.policy.variantSelectMode)
    }
    for (const { bit, links } of variants) {
      const isFirst = shared === undefined
      shared ??= slot.size > 2 ? links.filter((link) => !Bits.isSubset(live, link.requirers)) : []
      shared = shared.filter((link) => Bits.has(link.requirers, bit))
      if (isFirst || shared.length > 0) Bits.add(run, bit)
      if (shared.length === 0) return run
    }
  }
  return run
}
