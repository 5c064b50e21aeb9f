// The depth-first search: spread and prune until nothing changes, try the first undecided slot's leading run, and
// after a dead end try the rest of that slot. docs/solver.md defines the words.
//
// Of several valid answers, the first that this order meets is the one that rez gives. So a change may skip branches
// that hold no answer, but must not alter the order in which families join or runs are tried. Choices are on an explicit
// stack, since a chain of requirements can be deeper than the call stack.
import * as Bits from "../collections/bits.ts"
import type { Catalog } from "./catalog.ts"
import { leadingRun } from "./choose.ts"
import type { Need } from "./family.ts"
import type { Oracle } from "./prover/Oracle.ts"
import { prune } from "./prune.ts"
import type { Asking } from "./questions.ts"
import type { StandInRules } from "./StandInRules.ts"
import { type Mark, type SearchFamily, SearchState } from "./searchState.ts"
import { type Demand, openSlots, type Setback, spreadRound } from "./spread.ts"
import type { Progress, Trace } from "./trace.ts"

export interface SearchOptions {
  readonly progress: Progress
  readonly trace: Trace | undefined
  /** The search gives up once its dead ends and skipped runs reach this, if it has more to try. */
  readonly mostFails: number
  readonly oracle?: Oracle
  readonly standIns?: StandInRules | undefined
}

export type SearchEnd = { readonly _tag: "Found"; readonly state: SearchState } | { readonly _tag: "GaveUp" } | Setback

interface Choice {
  readonly mark: Mark
  readonly slot: SearchFamily
  /** The candidates to try if the run leads to a dead end. */
  readonly rest: Bits.Bits
}

const CHOICES_PER_PAUSE = 256

/** Spreading goes on to its end before each pruning. */
function* settle(catalog: Catalog, state: SearchState): Asking<Setback | undefined> {
  do {
    while (state.toSpread.length > 0) {
      const opening: Array<Demand> = []
      const setback =
        spreadRound(state, opening) ?? (opening.length > 0 ? yield* openSlots(catalog, state, opening) : undefined)
      if (setback) return setback
    }
    const setback = prune(state)
    if (setback) return setback
  } while (state.toSpread.length > 0)
  return undefined
}

function* start(catalog: Catalog, state: SearchState, request: ReadonlyArray<Need>): Asking<Setback | undefined> {
  const demands: Array<Demand> = []
  for (const need of request) {
    const slot = state.append(need.target)
    if (need.positive) demands.push({ target: need.target, needs: [need], source: undefined })
    else slot.forbidden = need
  }
  return (yield* openSlots(catalog, state, demands)) ?? (yield* settle(catalog, state))
}

/**
 * Rules 1 to 4 of docs/solver.md, on a request that is merged by name. A dead end comes back only when no branch
 * is left.
 */
export function* search(
  catalog: Catalog,
  request: ReadonlyArray<Need>,
  { progress, trace, mostFails, oracle, standIns }: SearchOptions
): Asking<SearchEnd> {
  const positions = new Map(
    request.flatMap((need, position) => (need.positive ? [[need.target, position] as const] : []))
  )
  const state = new SearchState(trace)
  const choices: Array<Choice> = []
  const hasFailedEnough = () => progress.deadEnds + progress.skippedRuns >= mostFails
  for (let setback = yield* start(catalog, state, request); ; setback = yield* settle(catalog, state)) {
    setback ??= standIns?.unprovided(state)
    if (setback) {
      if (setback._tag !== "DeadEnd") return setback
      progress.deadEnds++
      const choice = choices.pop()
      trace?.deadEnd(setback.family, choice?.slot)
      if (!choice) return setback
      if (hasFailedEnough()) return { _tag: "GaveUp" }
      state.undo(choice.mark)
      state.setLive(choice.slot, choice.rest)
      continue
    }
    const slot = standIns ? standIns.nextSlot(state) : state.firstUndecided()
    if (!slot) return { _tag: "Found", state }
    if (++progress.choices % CHOICES_PER_PAUSE === 0 || oracle) yield { _tag: "Pause" }
    const run = standIns?.realRun(slot) ?? (yield* leadingRun(catalog, slot, positions))
    const rest = Bits.without(slot.live as Bits.Bits, run)
    if (!oracle || (yield* oracle.admits(slot.family, run))) {
      trace?.chose(slot, run)
      choices.push({ mark: state.mark(), slot, rest })
      state.setLive(slot, run)
    } else {
      trace?.skipped(slot, run)
      progress.skippedRuns++
      if (hasFailedEnough()) return { _tag: "GaveUp" }
      state.setLive(slot, rest)
    }
  }
}
