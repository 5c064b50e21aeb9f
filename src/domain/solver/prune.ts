// Rule 3 of docs/solver.md: drop each candidate that has a requirement which its target's slot cannot meet.

import * as Bits from "../collections/bits.ts"
import { intersects, isWithin } from "../version/range.ts"
import type { Need, Use } from "./family.ts"
import type { SearchFamily, Slots } from "./searchState.ts"
import { deadEnd, type Setback } from "./spread.ts"

const canMeet = (target: SearchFamily, need: Need): boolean => {
  if (target.live) return Bits.overlap(target.live, need.allowedCandidates)
  const { range } = need.requirement
  if (target.forbidden) return !need.positive || !isWithin(range, target.forbidden.requirement.range)
  return intersects(range, target.range)
}

const pruneBy = (slots: Slots, source: SearchFamily, { need, carriers }: Use, target: SearchFamily): boolean => {
  const live = source.live as Bits.Bits
  if (!Bits.overlap(live, carriers) || canMeet(target, need)) return true
  const survives = slots.setLive(source, Bits.without(live, carriers))
  slots.trace?.pruned(source, Bits.both(live, carriers), need)
  return survives
}

export const prune = (slots: Slots): Setback | undefined => {
  for (let source = slots.opened.pop(); source; source = slots.opened.pop()) {
    for (const use of source.family.uses) {
      if (!Bits.overlap(source.live as Bits.Bits, use.carriers) || use.need.target === source.family) continue
      slots.watch(use)
      const target = slots.of(use.need.target)
      if (target && !target.awaitsPrune && !pruneBy(slots, source, use, target)) return deadEnd(source.family)
    }
  }
  for (let target = slots.toPrune.pop(); target; target = slots.toPrune.pop()) {
    target.awaitsPrune = false
    for (const use of slots.watchersOf(target.family)) {
      if (!pruneBy(slots, slots.of(use.source) as SearchFamily, use, target)) return deadEnd(use.source)
    }
  }
  return undefined
}
