import * as Either from "effect/Either"
import type { InvalidFile } from "../errors/errors.ts"
import { mergeByName } from "../requirement/merge.ts"
import { makeRequirement, type Requirement } from "../requirement/requirement.ts"
import type { Version } from "../version/version.ts"
import type { Catalog } from "./catalog.ts"
import type { Candidate, Family, Need } from "./family.ts"
import { orderSlots } from "./order.ts"
import { Oracle } from "./prover/Oracle.ts"
import type { Asking } from "./questions.ts"
import { type SearchEnd, type SearchOptions, search } from "./search.ts"
import type { SearchState } from "./searchState.ts"
import { Progress, type Trace } from "./trace.ts"

export interface Chosen {
  readonly name: string
  readonly version: Version
  readonly variant: number | null
  readonly requires: ReadonlyArray<Requirement>
}

export interface Solved {
  readonly _tag: "Solved"
  readonly packages: ReadonlyArray<Chosen>
  readonly ephemerals: ReadonlyArray<Requirement>
}

export type Unsolved =
  | { readonly _tag: "NoAnswer" }
  | { readonly _tag: "Cycle"; readonly cycle: ReadonlyArray<Chosen>; readonly packages: ReadonlyArray<Chosen> }
  | { readonly _tag: "MissingVariantRequirement"; readonly candidate: Candidate; readonly family: Family }
  | { readonly _tag: "GaveUp"; readonly maxFails: number }

export type Outcome = Solved | Unsolved | { readonly _tag: "Unreadable"; readonly fault: InvalidFile }

export interface SolveOptions {
  readonly maxFails?: number | undefined
  /** The dead ends after which the prover is engaged. It changes how long a solve takes, and never its answer. */
  readonly proverAfter?: number
  readonly progress?: Progress
  readonly trace?: Trace | undefined
}

// The prover reads all that a request can reach. Ordinary requests meet a few dozen dead ends at most,
// and never pay that.
const PROVER_AFTER = 500

export const chosenOf = ({ family, entry, variant, needs }: Candidate): Chosen => ({
  name: family.name,
  version: entry.version,
  variant,
  requires: needs.map((need) => need.requirement)
})

const finish = (state: SearchState, requested: number): Outcome => {
  const ordered = orderSlots(state, requested)
  const packagesIn = (some: SearchState["inOrder"]) =>
    some.filter(({ live }) => live).map(({ sample }) => chosenOf(sample))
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
  { progress, trace, mostFails }: SearchOptions
): Asking<SearchEnd | undefined> {
  trace?.note(`start again with the prover, after ${progress.deadEnds} dead ends`)
  progress.usedProver = true
  const oracle = yield* Oracle.open(catalog, request)
  const end = (yield* oracle.prover.satisfiable())
    ? yield* search(catalog, request, { progress, trace, mostFails, oracle })
    : undefined
  if (!end) trace?.note("the prover shows that there is no answer")
  progress.proverConflicts = oracle.prover.conflicts
  return end
}

/** Finds the answer that rez gives to `request`, which includes the implicit requests. */
export function* solve(
  catalog: Catalog,
  request: ReadonlyArray<Requirement>,
  options: SolveOptions = {}
): Asking<Outcome> {
  const { maxFails = Infinity, proverAfter = PROVER_AFTER, progress = new Progress(), trace } = options
  const merged = mergeByName(request)
  if (Either.isLeft(merged)) return { _tag: "NoAnswer" }
  const needs = merged.right.map((requirement) => catalog.need(requirement))
  let end =
    proverAfter > 0
      ? yield* search(catalog, needs, { progress, trace, mostFails: Math.min(maxFails, proverAfter) })
      : undefined
  if (!end || (end._tag === "GaveUp" && proverAfter < maxFails)) {
    end = yield* searchWithProver(catalog, needs, { progress, trace, mostFails: maxFails })
  }
  if (!end || end._tag === "DeadEnd") return { _tag: "NoAnswer" }
  if (end._tag === "GaveUp") return { _tag: "GaveUp", maxFails }
  return end._tag === "Found" ? finish(end.state, needs.length) : end
}
