import * as Bits from "../collections/bits.ts"
import type { Catalog } from "./catalog.ts"
import { leadingRun } from "./choose.ts"
import type { Need } from "./family.ts"
import type { Oracle } from "./prover/Oracle.ts"
import { prune } from "./prune.ts"
import type { Asking } from "./questions.ts"
import { type Mark, type SearchFamily, Slots } from "./searchState.ts"
import { type Demand, openSlots, type Setback, spreadRound } from "./spread.ts"
import type { Progress, Trace } from "./trace.ts"

export interface SearchOptions {
  readonly progress: Progress
  readonly trace: Trace | undefined
  /** The search gives up once its dead ends and skipped runs reach this, if it has more to try. */
  readonly mostFails: number
  readonly oracle?: Oracle
}

export type SearchEnd = { readonly _tag: "Found"; readonly slots: Slots } | { readonly _tag: "GaveUp" } | Setback

interface Choice {
  readonly mark: Mark
  readonly slot: SearchFamily
  readonly rest: Bits.Bits
}

const CHOICES_PER_PAUSE = 256

function* settle(catalog: Catalog, slots: Slots): Asking<Setback | undefined> {
  do {
    while (slots.toSpread.length > 0) {
      const opening: Array<Demand> = []
      const setback =
        spreadRound(slots, opening) ?? (opening.length > 0 ? yield* openSlots(catalog, slots, opening) : undefined)
      if (setback) return setback
    }
    const setback = prune(slots)
    if (setback) return setback
  } while (slots.toSpread.length > 0)
  return undefined
}

function* start(catalog: Catalog, slots: Slots, request: ReadonlyArray<Need>): Asking<Setback | undefined> {
  const demands: Array<Demand> = []
  for (const need of request) {
    const slot = slots.append(need.target)
    if (need.positive) demands.push({ target: need.target, needs: [need], source: undefined })
    else slot.forbidden = need
  }
  return (yield* openSlots(catalog, slots, demands)) ?? (yield* settle(catalog, slots))
}

/**
 * Rules 1 to 4 of docs/solver.md, on a request that is merged by name. A dead end comes back only when no branch
 * is left.
 */
export function* search(
  catalog: Catalog,
  request: ReadonlyArray<Need>,
  { progress, trace, mostFails, oracle }: SearchOptions
): Asking<SearchEnd> {
  const positions = new Map(
    request.flatMap((need, position) => (need.positive ? [[need.target, position] as const] : []))
  )
  const slots = new Slots(trace)
  const choices: Array<Choice> = []
  const hasFailedEnough = () => progress.deadEnds + progress.skippedRuns >= mostFails
  for (let setback = yield* start(catalog, slots, request); ; setback = yield* settle(catalog, slots)) {
    if (setback) {
      if (setback._tag !== "DeadEnd") return setback
      progress.deadEnds++
      const choice = choices.pop()
      trace?.deadEnd(setback.family, choice?.slot)
      if (!choice) return setback
      if (hasFailedEnough()) return { _tag: "GaveUp" }
      slots.undo(choice.mark)
      slots.setLive(choice.slot, choice.rest)
      continue
    }
    const slot = slots.firstUndecided()
    if (!slot) return { _tag: "Found", slots }
    if (++progress.choices % CHOICES_PER_PAUSE === 0 || oracle) yield { _tag: "Pause" }
    const run = yield* leadingRun(catalog, slot, positions)
    const rest = Bits.without(slot.live as Bits.Bits, run)
    if (!oracle || (yield* oracle.admits(slot.family, run))) {
      trace?.chose(slot, run)
      choices.push({ mark: slots.mark(), slot, rest })
      slots.setLive(slot, run)
    } else {
      trace?.skipped(slot, run)
      progress.skippedRuns++
      if (hasFailedEnough()) return { _tag: "GaveUp" }
      slots.setLive(slot, rest)
    }
  }
}
