// Rule 3 of docs/solver.md: drop each candidate that has a requirement which its target's slot cannot meet.
import { intersects, isWithin } from "../version/range.ts"
import * as Bits from "./bits.ts"
import type { Link, Need } from "./family.ts"
import type { Slot, Slots } from "./slots.ts"
import { deadEnd, type Setback } from "./spread.ts"

const canMeet = (target: Slot, need: Need): boolean => {
  if (target.live) return Bits.overlap(target.live, need.allowedCandidates)
  const { range } = need.requirement
  if (target.forbidden) return !need.positive || !isWithin(range, target.forbidden.requirement.range)
  return intersects(range, target.range)
}

const pruneBy = (slots: Slots, source: Slot, link: Link, target: Slot): boolean => {
  let live = source.live as Bits.Bits
  for (const { need, carriers } of link.uses) {
    if (Bits.overlap(carriers, live) && !canMeet(target, need)) live = Bits.without(live, carriers)
  }
  return live === source.live || slots.setLive(source, live)
}

export const prune = (slots: Slots): Setback | undefined => {
  for (let source = slots.opened.pop(); source; source = slots.opened.pop()) {
    for (const link of source.family.outgoing.values()) {
      const target = slots.of(link.target)
      if (!target || target === source || target.awaitsPrune) continue
      if (!pruneBy(slots, source, link, target)) return deadEnd(source.family)
    }
  }
  for (let target = slots.toPrune.pop(); target; target = slots.toPrune.pop()) {
    target.awaitsPrune = false
    for (const link of target.family.incoming) {
      const source = slots.of(link.source)
      if (!source?.live || source === target) continue
      if (!pruneBy(slots, source, link, target)) return deadEnd(source.family)
    }
  }
  return undefined
}
