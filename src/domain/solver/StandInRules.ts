// What the search does differently while a slot may yet go to a provider.
import * as Bits from "../collections/bits.ts"
import type { Family } from "./family.ts"
import type { SearchFamily, SearchState } from "./searchState.ts"
import { deadEnd, type Setback } from "./spread.ts"

const hasStandIn = ({ live = [], family }: SearchFamily): boolean => Bits.overlap(live, family.standIns)

const hasChoice = ({ size, live = [], family }: SearchFamily): boolean =>
  size > 1 && !Bits.isSubset(live, family.standIns)

export class StandInRules {
  /** `ways` has, for each family that can be provided, the families that may lead to a provider of it. */
  constructor(private readonly ways: ReadonlyMap<string, ReadonlySet<string>>) {}

  /** Such a slot waits for all the others, so that where it is in the request cannot keep a provider out. */
  nextSlot({ inOrder }: SearchState): SearchFamily | undefined {
    const plain = inOrder.find((slot) => slot.size > 1 && !hasStandIn(slot))
    if (plain) return plain
    const waiting = inOrder.filter(hasChoice)
    const mayBeProvided = (slot: SearchFamily) =>
      waiting.some((other) => other !== slot && this.ways.get(slot.family.name)?.has(other.family.name))
    return waiting.find((slot) => !mayBeProvided(slot)) ?? waiting[0]
  }

  /** No provider has come for a slot that still has a choice, so its real packages are tried first. */
  realRun(slot: SearchFamily): Bits.Bits | undefined {
    return hasStandIn(slot) ? Bits.without(slot.live ?? [], slot.family.standIns) : undefined
  }

  /** Once all is chosen, a stand-in that no chosen package provides is a dead end. */
  unprovided({ inOrder }: SearchState): Setback | undefined {
    if (inOrder.some(hasChoice)) return undefined
    const provided = new Set<Family>()
    for (const slot of inOrder)
      for (const need of slot.live ? slot.sample.needs : []) if (need.provides) provided.add(need.target)
    const lacking = inOrder.find((slot) => hasStandIn(slot) && !provided.has(slot.family))
    return lacking && deadEnd(lacking.family)
  }
}
