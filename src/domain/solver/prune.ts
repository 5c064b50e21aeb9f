// Rule 3 of docs/solver.md: drop each candidate that has a requirement which its target's slot cannot meet.

import * as Bits from "../collections/bits.ts"
import { intersects, isWithin } from "../version/range.ts"
import type { Need, Use } from "./family.ts"
import type { SearchFamily, SearchState } from "./searchState.ts"
import { deadEnd, type Setback } from "./spread.ts"

const canMeet = (target: SearchFamily, need: Need): boolean => {
  if (target.live) return Bits.overlap(target.live, need.allowedCandidates)
  const { range } = need.requirement
  if (target.forbidden) return !need.positive || !isWithin(range, target.forbidden.requirement.range)
  return intersects(range, target.range)
}

const pruneBy = (state: SearchState, source: SearchFamily, { need, carriers }: Use, target: SearchFamily): boolean => {
  const live = source.live as Bits.Bits
  if (!Bits.overlap(live, carriers) || canMeet(target, need)) return true
  const survives = state.setLive(source, Bits.without(live, carriers))
  state.trace?.pruned(source, Bits.both(live, carriers), need)
  return survives
}

export const prune = (state: SearchState): Setback | undefined => {
  for (let source = state.opened.pop(); source; source = state.opened.pop()) {
    for (const use of source.family.uses) {
      if (!Bits.overlap(source.live as Bits.Bits, use.carriers) || use.need.target === source.family) continue
      state.watch(use)
      const target = state.of(use.need.target)
      if (target && !target.awaitsPrune && !pruneBy(state, source, use, target)) return deadEnd(source.family)
    }
  }
  for (let target = state.toPrune.pop(); target; target = state.toPrune.pop()) {
    target.awaitsPrune = false
    for (const use of state.watchersOf(target.family)) {
      if (!pruneBy(state, state.of(use.source) as SearchFamily, use, target)) return deadEnd(use.source)
    }
  }
  return undefined
}
