import * as Effect from "effect/Effect"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { wholeRequest } from "../../../domain/explain/chains.ts"
import { describeReason } from "../../../domain/explain/describe.ts"
import type { Hint, Reason } from "../../../domain/explain/reason.ts"
import { resolveGraph } from "../../../domain/graph/resolveGraph.ts"
import { writeRxtGraph } from "../../../domain/graph/rxtGraph.ts"
import type { Variant } from "../../../domain/package/package.ts"
import type { Requirement } from "../../../domain/requirement/requirement.ts"
import { solve } from "../../../domain/solver/solve.ts"
import { type Progress, Trace } from "../../../domain/solver/trace.ts"
import { preciseSeconds } from "../../site/machine/clock.ts"
import type { Services } from "../../site/site.ts"
import { diagnose } from "./diagnose.ts"
import type { ResolveOptions } from "./inputs.ts"
import { solveWithLastingCatalog } from "./lastingCatalog.ts"
import type { Resolver } from "./Resolver.ts"

export interface FailedSearch {
  readonly description: string
  readonly reason: Reason
  readonly hint?: Hint | undefined
}

/** The part of a context that comes from the search, or from a cache. */
export interface Answered {
  readonly variants: ReadonlyArray<Variant>
  readonly ephemerals: ReadonlyArray<Requirement>
  readonly graph: string
  readonly failure: FailedSearch | undefined
  /** When the search ended, before any failure was explained. */
  readonly searchEnded?: number
}

export const search = (
  resolver: Resolver,
  options: ResolveOptions,
  started: number,
  progress: Progress
): Effect.Effect<Answered, InvalidFile, Services> =>
  Effect.gen(function* () {
    const { maxFails, timeLimit = Infinity, verbosity = 0, watch } = options
    const { catalog, inputs } = resolver
    const trace = verbosity > 0 ? new Trace(verbosity, !options.noPassive) : undefined
    const deadline = started + timeLimit
    const isOrdinary = !(trace || watch || options.stats || options.noCache) && maxFails === undefined
    const quick = isOrdinary && timeLimit === Infinity ? yield* solveWithLastingCatalog(resolver) : undefined
    const outcome =
      quick ??
      (yield* resolver.runUntil(
        deadline,
        solve(catalog, wholeRequest(inputs), { maxFails, progress, trace }),
        trace,
        watch && ((question) => watch(question, progress, resolver.repositories))
      ))
    yield* resolver.checkOrderers
    if (outcome?._tag === "Unreadable") return yield* outcome.fault
    const searchEnded = yield* preciseSeconds
    if (outcome?._tag === "Solved") {
      const variants = yield* resolver.variantsOf(outcome.packages)
      return {
        variants,
        ephemerals: outcome.ephemerals,
        graph: writeRxtGraph(resolveGraph(inputs, outcome)),
        failure: undefined,
        searchEnded
      }
    }
    const { reason, hint, graph } = yield* diagnose(resolver, outcome, { deadline, timeLimit })
    return {
      variants: [],
      ephemerals: [],
      graph: writeRxtGraph(graph),
      failure: { description: describeReason(reason), reason, hint },
      searchEnded
    }
  })
