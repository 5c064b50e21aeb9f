// Rule 2 of docs/solver.md: what all of a slot's candidates require is demanded of the other slots.
//
// A demand either narrows a slot that has candidates, or opens one, which is when the search reads definitions. It
// removes only what every candidate of its source rules out, so no answer is lost. The order of opening is the order of
// later choices, and so decides the answer.
import * as Bits from "../collections/bits.ts"
import type { InvalidFile } from "../errors/errors.ts"
import { compareText } from "../text/words.ts"
import { intersection, isWithin, union } from "../version/range.ts"
import type { Catalog } from "./catalog.ts"
import type { Candidate, Family, Link, Need } from "./family.ts"
import type { Asking } from "./questions.ts"
import type { SearchFamily, SearchState } from "./searchState.ts"

/** That the target be present, within the range of one of `needs`. */
export interface Demand {
  readonly target: Family
  readonly needs: ReadonlyArray<Need>
  /** Undefined for the request. */
  readonly source: SearchFamily | undefined
}

/** Only a dead end is backtracked from. The others end the search. */
export type Setback =
  | { readonly _tag: "DeadEnd"; readonly family: Family }
  | { readonly _tag: "Unreadable"; readonly fault: InvalidFile }
  | { readonly _tag: "MissingVariantRequirement"; readonly candidate: Candidate; readonly family: Family }

export const deadEnd = (family: Family): Setback => ({ _tag: "DeadEnd", family })

const carriedNeeds = (link: Link, live: Bits.Bits): Array<Need> => {
  const needs: Array<Need> = []
  for (const { need, carriers } of link.uses) if (Bits.overlap(carriers, live)) needs.push(need)
  return needs
}

const gatherFrom = (
  state: SearchState,
  source: SearchFamily,
  narrowing: Array<Demand>,
  opening: Array<Demand>
): void => {
  const live = source.live as Bits.Bits
  // A family that all candidates require is among the needs of any one of them.
  const { needs, links } = source.sample
  const firstOpening = opening.length
  for (let i = 0; i < needs.length; i++) {
    const need = needs[i] as Need
    if (!need.positive) continue
    const { target } = need
    const targetLive = state.of(target)?.live
    // The demand includes this need, so it takes nothing from a slot that this need wholly allows.
    if (targetLive && Bits.isSubset(targetLive, need.allowedCandidates)) continue
    const link = links[i] as Link
    if (source.size > 1 && !Bits.isSubset(live, link.requirers)) continue
    const demand = { target, needs: source.size > 1 ? carriedNeeds(link, live) : [need], source }
    if (targetLive) narrowing.push(demand)
    else opening.push(demand)
  }
  if (opening.length - firstOpening > 1) {
    opening.push(...opening.splice(firstOpening).sort((a, b) => compareText(a.target.name, b.target.name)))
  }
}

const unionOf = (needs: ReadonlyArray<Need>, part: "allowedCandidates" | "allowedEntries"): Bits.Bits => {
  if (needs.length === 1) return (needs[0] as Need)[part]
  const bits: Array<number> = []
  for (const need of needs) Bits.addAll(bits, need[part])
  return bits
}

/** One round. Narrows the slots that have candidates, and leaves the other demands in `opening`, in order. */
export const spreadRound = (state: SearchState, opening: Array<Demand>): Setback | undefined => {
  const sources = state.toSpread.length > 1 ? state.toSpread.sort((a, b) => a.position - b.position) : state.toSpread
  state.toSpread = []
  // All demands are gathered before any is applied: applying early would change the order in which families join.
  const narrowing: Array<Demand> = []
  for (const source of sources) {
    source.awaitsSpread = false
    gatherFrom(state, source, narrowing, opening)
  }
  for (const { target, needs, source } of narrowing) {
    const slot = state.of(target) as SearchFamily
    const live = slot.live as Bits.Bits
    const allowed = unionOf(needs, "allowedCandidates")
    if (Bits.isSubset(live, allowed)) continue
    const survives = state.setLive(slot, Bits.both(live, allowed))
    state.trace?.narrowed(slot, source, needs)
    if (!survives) return deadEnd(target)
  }
  return undefined
}

const missingFromVariant = ({ target, source }: Demand): Setback | undefined => {
  const candidate = source?.family
    .candidatesIn(source.live ?? [])
    .find(({ variantRequires }) => variantRequires.some(({ name }) => name === target.name))
  return candidate && { _tag: "MissingVariantRequirement", candidate, family: target }
}

const narrowEphemeral = (state: SearchState, slot: SearchFamily, { needs }: Demand): boolean => {
  const range = union(needs.map((need) => need.requirement.range))
  return isWithin(slot.range, range) || state.setRange(slot, intersection(slot.range, range))
}

/** Gives each demanded family a slot, reading only the versions that the demands allow. */
export function* openSlots(
  catalog: Catalog,
  state: SearchState,
  demands: ReadonlyArray<Demand>
): Asking<Setback | undefined> {
  if (demands.some(({ target }) => !target.listed))
    yield* catalog.list([...new Set(demands.map(({ target }) => target))])
  const wanted = new Map<SearchFamily, Bits.Bits>()
  for (const demand of demands) {
    const { target } = demand
    const slot = state.of(target) ?? state.append(target)
    if (target.ephemeral) {
      if (!narrowEphemeral(state, slot, demand)) return deadEnd(target)
      continue
    }
    if (target.listingFault) return { _tag: "Unreadable", fault: target.listingFault }
    if (target.entries.length === 0) {
      return (catalog.policy.errorOnMissingVariantRequires && missingFromVariant(demand)) || deadEnd(target)
    }
    const allowed = unionOf(demand.needs, "allowedEntries")
    const sofar = wanted.get(slot) ?? slot.forbidden?.allowedEntries
    const places = sofar ? Bits.both(sofar, allowed) : allowed
    if (Bits.first(places) < 0) return deadEnd(target)
    wanted.set(slot, places)
  }
  yield* catalog.read([...wanted].map(([{ family }, places]) => ({ family, places })))
  for (const [slot, places] of wanted) {
    const { family } = slot
    const fault =
      Bits.overlap(places, family.broken) && family.entries[Bits.first(Bits.both(places, family.broken))]?.fault
    if (fault) return { _tag: "Unreadable", fault }
    if (!state.setLive(slot, Bits.without(family.candidatesOf(places), family.barred))) return deadEnd(family)
    state.trace?.opened(slot)
  }
  return undefined
}
