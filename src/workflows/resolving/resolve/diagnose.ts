import * as Effect from "effect/Effect"
import { wholeRequest } from "../../../domain/explain/chains.ts"
import { explain } from "../../../domain/explain/explain.ts"
import { findHint } from "../../../domain/explain/hint.ts"
import { providersFor } from "../../../domain/explain/providers.ts"
import type { Hint, Reason } from "../../../domain/explain/reason.ts"
import { failureGraph } from "../../../domain/graph/failureGraph.ts"
import type { Graph } from "../../../domain/graph/graph.ts"
import { solve, type Unsolved } from "../../../domain/solver/solve.ts"
import { preciseSeconds } from "../../site/machine/clock.ts"
import type { Services } from "../../site/site.ts"
import type { Resolver } from "./Resolver.ts"

export interface Diagnosis {
  readonly reason: Reason
  readonly hint: Hint | undefined
  readonly graph: Graph
}

// Someone is waiting for the error, and a hint is only an extra.
const SECONDS_FOR_A_HINT = 5

const provenHint = (
  resolver: Resolver,
  reason: Reason,
  deadline: number
): Effect.Effect<Hint | undefined, never, Services> =>
  Effect.gen(function* () {
    const soon = Effect.map(preciseSeconds, (now) => Math.min(deadline, now + SECONDS_FOR_A_HINT))
    const { catalog } = resolver
    const providers = catalog.policy.extensions
      ? yield* resolver.runUntil(yield* soon, providersFor(catalog, reason))
      : undefined
    const stopAt = yield* soon
    const trials = findHint(resolver.inputs, reason, providers)
    let step = trials.next()
    while (!step.done) {
      const trial = resolver.varied(step.value)
      const outcome = yield* trial.runUntil(stopAt, solve(trial.catalog, wholeRequest(trial.inputs)))
      if (!outcome) return undefined
      step = trials.next(outcome._tag === "Solved" ? outcome : undefined)
    }
    return step.value
  })

/** `outcome` is undefined for a solve that ran out of time. */
export const diagnose = (
  resolver: Resolver,
  outcome: Unsolved | undefined,
  { deadline, timeLimit }: { readonly deadline: number; readonly timeLimit: number }
): Effect.Effect<Diagnosis, never, Services> =>
  Effect.gen(function* () {
    const { catalog, inputs, site } = resolver
    const explained = outcome && (yield* resolver.runUntil(deadline, explain(catalog, inputs, outcome)))
    const reason: Reason = explained ?? { kind: "time-limit", limit: timeLimit }
    const graph = failureGraph(catalog, inputs, reason, site.settings.prune_failed_graph)
    return { reason, graph, hint: yield* provenHint(resolver, reason, deadline) }
  })
