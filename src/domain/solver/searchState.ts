// What a search changes and takes back. A slot is a `SearchFamily`.
//
// Once the search has started, slots change only through `setLive` and `setRange`, which record the old value and queue
// the work that follows. A set of live candidates is replaced and never altered, so the trail can hold it without a copy.
import * as Bits from "../collections/bits.ts"
import { ANY, type Range } from "../version/range.ts"
import type { Candidate, Family, Need, Use } from "./family.ts"
import type { Trace } from "./trace.ts"

/** A family in the search. */
export class SearchFamily {
  /** The candidates left. Undefined for an ephemeral, and for a family that is so far only forbidden. */
  live: Bits.Bits | undefined = undefined
  size = 0
  /** What is left of an ephemeral. */
  range: Range = ANY
  /** The request's `!` or `~` on this family. */
  forbidden: Need | undefined = undefined
  awaitsSpread = false
  awaitsPrune = false

  constructor(
    readonly family: Family,
    readonly position: number
  ) {}

  /** Any one of the candidates left. The slot must have one. */
  get sample(): Candidate {
    return this.family.candidates[Bits.first(this.live ?? [])] as Candidate
  }
}

/** A point to go back to. It must be taken when no work is queued, as `undo` empties the queues. */
export interface Mark {
  readonly slots: number
  readonly trail: number
  readonly watched: number
  readonly decided: number
}

interface Undo {
  readonly slot: SearchFamily
  readonly live: Bits.Bits | undefined
  readonly size: number
  readonly range: Range
}

/** The state of a search: its slots, the work that changes have left, and a trail to undo them. */
export class SearchState {
  readonly inOrder: Array<SearchFamily> = []
  toSpread: Array<SearchFamily> = []
  /** Slots that changed, by which their neighbours must be pruned. */
  toPrune: Array<SearchFamily> = []
  /** Slots that have just been given candidates, which must be pruned by their neighbours. */
  opened: Array<SearchFamily> = []
  private readonly byFamily: Array<SearchFamily | undefined> = []
  /** For each family's id, the requirements on it that candidates carried when their slots were opened. */
  private readonly watchers: Array<Array<Use>> = []
  /** The list that each `watch` added to, in order, for `undo` to take from. */
  private readonly watched: Array<Array<Use>> = []
  private readonly trail: Array<Undo> = []
  /** No slot before this position has a choice left. */
  private decided = 0

  constructor(readonly trace: Trace | undefined) {}

  of({ id }: Family): SearchFamily | undefined {
    return id < this.byFamily.length ? this.byFamily[id] : undefined
  }

  append(family: Family): SearchFamily {
    const slot = new SearchFamily(family, this.inOrder.length)
    while (this.byFamily.length <= family.id) this.byFamily.push(undefined)
    this.byFamily[family.id] = slot
    this.inOrder.push(slot)
    return slot
  }

  /** False when the slot is left empty, which is a dead end. */
  setLive(slot: SearchFamily, live: Bits.Bits): boolean {
    this.remember(slot)
    if (!slot.live) {
      this.opened.push(slot)
      this.decided = Math.min(this.decided, slot.position)
    }
    slot.live = live
    slot.size = Bits.count(live)
    if (!slot.awaitsSpread) this.toSpread.push(slot)
    slot.awaitsSpread = true
    return slot.size > 0
  }

  setRange(slot: SearchFamily, range: Range): boolean {
    this.remember(slot)
    slot.range = range
    return range.length > 0
  }

  watchersOf({ id }: Family): Array<Use> {
    while (this.watchers.length <= id) this.watchers.push([])
    return this.watchers[id] as Array<Use>
  }

  watch(use: Use): void {
    const watchers = this.watchersOf(use.need.target)
    watchers.push(use)
    this.watched.push(watchers)
  }

  firstUndecided(): SearchFamily | undefined {
    while (this.decided < this.inOrder.length && (this.inOrder[this.decided] as SearchFamily).size < 2) this.decided++
    return this.inOrder[this.decided]
  }

  mark(): Mark {
    return { slots: this.inOrder.length, trail: this.trail.length, watched: this.watched.length, decided: this.decided }
  }

  undo(mark: Mark): void {
    for (const slot of this.toSpread.splice(0)) slot.awaitsSpread = false
    for (const slot of this.toPrune.splice(0)) slot.awaitsPrune = false
    this.opened = []
    while (this.watched.length > mark.watched) this.watched.pop()?.pop()
    while (this.trail.length > mark.trail) {
      const { slot, live, size, range } = this.trail.pop() as Undo
      slot.live = live
      slot.size = size
      slot.range = range
    }
    for (const slot of this.inOrder.splice(mark.slots)) this.byFamily[slot.family.id] = undefined
    this.decided = mark.decided
  }

  private remember(slot: SearchFamily): void {
    this.trail.push({ slot, live: slot.live, size: slot.size, range: slot.range })
    if (!slot.awaitsPrune) this.toPrune.push(slot)
    slot.awaitsPrune = true
  }
}
