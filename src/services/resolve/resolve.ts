import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { Context } from "../../domain/context/context.ts"
import type { InvalidFile, InvalidText } from "../../domain/errors.ts"
import { wholeRequest } from "../../domain/explain/chains.ts"
import { describeReason } from "../../domain/explain/describe.ts"
import { resolveGraph } from "../../domain/graph/resolveGraph.ts"
import { writeRxtGraph } from "../../domain/graph/rxtGraph.ts"
import { solve } from "../../domain/solver/solve.ts"
import { Progress, Trace } from "../../domain/solver/trace.ts"
import { columns } from "../../domain/text/words.ts"
import { Host } from "../Host.ts"
import { Output } from "../Output.ts"
import type { Services, Site } from "../site/site.ts"
import { type Diagnosis, diagnose } from "./diagnose.ts"
import { currentSeconds, type ResolveOptions, resolveInputs } from "./inputs.ts"
import { preciseSeconds, Resolver } from "./Resolver.ts"

/** A context that has no packages to enter. */
export class ResolveFailed extends Data.TaggedError("ResolveFailed")<{
  readonly description: string
  readonly hint: string | undefined
}> {
  override get message(): string {
    return this.description
  }
}

export interface Resolved {
  readonly context: Context
  /** For a resolve that has just failed. A saved context keeps only the description. */
  readonly diagnosis?: Diagnosis | undefined
}

export const requireSolved = ({ context, diagnosis }: Resolved): Effect.Effect<void, ResolveFailed> =>
  context.status === "solved"
    ? Effect.void
    : new ResolveFailed({
        description: context.failureDescription ?? "the context has no resolve",
        hint: diagnosis?.hint?.text
      })

const statusOf = (diagnosis: Diagnosis | undefined): Context["status"] => {
  if (!diagnosis) return "solved"
  return "limit" in diagnosis.reason ? "aborted" : "failed"
}

const describeStats = (progress: Progress, context: Context): string => {
  const milliseconds = (seconds: number) => `${(seconds * 1000).toFixed(1)} ms`
  const rows = [
    ["choices", `${progress.choices}`],
    ["dead ends", `${progress.deadEnds}`],
    [
      "prover",
      progress.usedProver ? `${progress.skippedRuns} runs skipped, ${progress.proverConflicts} conflicts` : "not needed"
    ],
    ["packages read", `${context.loadedPackages}`],
    ["load time", milliseconds(context.loadSeconds)],
    ["solve time", milliseconds(context.solveSeconds - context.loadSeconds)]
  ]
  return `${columns(rows).join("\n")}\n`
}

/** A request with no answer gives a failed context. The errors are for input that cannot be read. */
export const resolve = (
  site: Site,
  options: ResolveOptions,
  willLaunch = false
): Effect.Effect<Resolved, InvalidText | InvalidFile, Services> =>
  Effect.gen(function* () {
    const started = yield* preciseSeconds
    const { maxFails, timeLimit = Infinity, verbosity = 0 } = options
    const inputs = yield* resolveInputs(site, options)
    const resolver = yield* Resolver.open(site, inputs, willLaunch)
    const progress = new Progress()
    const trace = verbosity > 0 ? new Trace(verbosity, !options.noPassive) : undefined
    const deadline = started + timeLimit
    const solving = solve(resolver.catalog, wholeRequest(inputs), { maxFails, progress, trace })
    const outcome = yield* resolver.runUntil(deadline, solving, trace)
    if (outcome?._tag === "Unreadable") return yield* outcome.fault
    const costs = {
      solveSeconds: (yield* preciseSeconds) - started,
      loadSeconds: resolver.loadSeconds,
      loadedPackages: resolver.repositories.loadedCount
    }
    const solved = outcome?._tag === "Solved" ? outcome : { packages: [], ephemerals: [] }
    const diagnosis =
      outcome?._tag === "Solved" ? undefined : yield* diagnose(resolver, outcome, { deadline, timeLimit })
    const { user, hostname, platform, arch, os, rez_version } = site.system
    const { installation } = yield* Host
    const context: Context = {
      ...inputs,
      ...costs,
      status: statusOf(diagnosis),
      variants: yield* resolver.variantsOf(solved.packages),
      ephemerals: solved.ephemerals,
      failureDescription: diagnosis ? describeReason(diagnosis.reason) : null,
      graph: writeRxtGraph(diagnosis?.graph ?? resolveGraph(inputs, solved)),
      origin: {
        user,
        host: hostname,
        platform,
        arch,
        os,
        created: yield* currentSeconds,
        rezVersion: rez_version,
        installation
      },
      caching: !options.noCache,
      packageCaching: !options.noPackageCache,
      appendSystemPath: true,
      parentSuite: null
    }
    if (options.stats) yield* (yield* Output).report(describeStats(progress, context))
    return { context, diagnosis }
  })
