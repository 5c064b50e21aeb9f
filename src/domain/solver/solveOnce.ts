// One search from start to finish, with the prover if it comes to that.
import * as Either from "effect/Either"
import { mergeByName } from "../requirement/merge.ts"
import { makeRequirement, type Requirement } from "../requirement/requirement.ts"
import type { Catalog } from "./catalog.ts"
import type { Candidate, Need } from "./family.ts"
import { orderSlots } from "./order.ts"
import { Oracle } from "./prover/Oracle.ts"
import type { Asking } from "./questions.ts"
import type { StandInRules } from "./StandInRules.ts"
import { type SearchEnd, type SearchOptions, search } from "./search.ts"
import type { SearchState } from "./searchState.ts"
import type { Chosen, Outcome, SolveOptions } from "./solve.ts"
import { Progress } from "./trace.ts"

// The prover reads all that a request can reach. Ordinary requests meet a few dozen dead ends at most,
// and never pay that.
const PROVER_AFTER = 500

export const chosenOf = ({ family, entry, variant, needs }: Candidate): Chosen => ({
  name: family.name,
  version: entry.version,
  variant,
  requires: (entry.extensions ? needs.filter((need) => !need.provides) : needs).map((need) => need.requirement),
  ...(entry.extensions && { extensions: entry.extensions })
})

const finish = (state: SearchState, requested: number): Outcome => {
  const ordered = orderSlots(state, requested)
  const packagesIn = (some: SearchState["inOrder"]) =>
    some.filter((slot) => slot.live && !slot.sample.entry.isStandIn).map(({ sample }) => chosenOf(sample))
  if (Either.isLeft(ordered))
    return { _tag: "Cycle", cycle: packagesIn(ordered.left), packages: packagesIn(state.inOrder) }
  const ephemerals = ordered.right
    .filter(({ live }) => !live)
    .map(({ family, range }) => makeRequirement(family.name, "needs", range))
  return { _tag: "Solved", packages: packagesIn(ordered.right), ephemerals }
}

/** Starts afresh, and enters only runs that hold an answer. Undefined when there is none at all. */
function* searchWithProver(
  catalog: Catalog,
  request: ReadonlyArray<Need>,
  { progress, trace, mostFails, standIns }: SearchOptions
): Asking<SearchEnd | undefined> {
  trace?.note(`start again with the prover, after ${progress.deadEnds} dead ends`)
  progress.usedProver = true
  const oracle = yield* Oracle.open(catalog, request)
  const end = (yield* oracle.satisfiable())
    ? yield* search(catalog, request, { progress, trace, mostFails, oracle, standIns })
    : undefined
  if (!end) trace?.note("the prover shows that there is no answer")
  progress.proverConflicts = oracle.prover.conflicts
  return end
}

export function* solveOnce(
  catalog: Catalog,
  request: ReadonlyArray<Requirement>,
  options: SolveOptions,
  standIns?: StandInRules
): Asking<Outcome> {
  const { maxFails = Infinity, proverAfter = PROVER_AFTER, progress = new Progress(), trace } = options
  const merged = mergeByName(request)
  if (Either.isLeft(merged)) return { _tag: "NoAnswer" }
  const needs = merged.right.map((requirement) => catalog.need(requirement))
  let end =
    proverAfter > 0
      ? yield* search(catalog, needs, { progress, trace, mostFails: Math.min(maxFails, proverAfter), standIns })
      : undefined
  if (!end || (end._tag === "GaveUp" && proverAfter < maxFails)) {
    end = yield* searchWithProver(catalog, needs, { progress, trace, mostFails: maxFails, standIns })
  }
  if (!end || end._tag === "DeadEnd") return { _tag: "NoAnswer" }
  if (end._tag === "GaveUp") return { _tag: "GaveUp", maxFails }
  return end._tag === "Found" ? finish(end.state, needs.length) : end
}
