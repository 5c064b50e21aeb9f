import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { Context } from "../../domain/context/context.ts"
import { writeRxtGraph } from "../../domain/context/rxtGraph.ts"
import type { InvalidFile, InvalidText } from "../../domain/errors.ts"
import { describeFailure, type Failure } from "../../domain/solver/failure.ts"
import { type Outcome, solve } from "../../domain/solver/solve.ts"
import { Host } from "../Host.ts"
import type { Services, Site } from "../site/site.ts"
import { currentSeconds, type ResolveOptions, resolveInputs } from "./inputs.ts"
import { preciseSeconds, Resolver } from "./Resolver.ts"

/** A context that has no packages to enter. */
export class ResolveFailed extends Data.TaggedError("ResolveFailed")<{ readonly description: string }> {
  override get message(): string {
    return this.description
  }
}

export const requireSolved = (context: Context): Effect.Effect<void, ResolveFailed> =>
  context.status === "solved"
    ? Effect.void
    : new ResolveFailed({ description: context.failureDescription ?? "the context has no resolve" })

const statusOf = (failure: Failure | undefined): Context["status"] => {
  if (!failure) return "solved"
  return failure.kind === "max-fails" || failure.kind === "time-limit" ? "aborted" : "failed"
}

/** A request with no answer gives a failed context. The errors are for input that cannot be read. */
export const resolve = (
  site: Site,
  options: ResolveOptions,
  willLaunch = false
): Effect.Effect<Context, InvalidText | InvalidFile, Services> =>
  Effect.gen(function* () {
    const started = yield* preciseSeconds
    const inputs = yield* resolveInputs(site, options)
    const resolver = yield* Resolver.open(site, inputs, willLaunch)
    const request = [...inputs.request, ...inputs.implicits]
    const seconds = options.timeLimit ?? Infinity
    const outcome: Outcome = (yield* resolver.run(
      solve(resolver.catalog, request, options.maxFails),
      started + seconds
    )) ?? {
      _tag: "Failed",
      failure: { kind: "time-limit", seconds }
    }
    if (outcome._tag === "Unreadable") return yield* outcome.fault
    const { packages, ephemerals } = outcome._tag === "Solved" ? outcome : { packages: [], ephemerals: [] }
    const failure = outcome._tag === "Failed" ? outcome.failure : undefined
    const { user, hostname, platform, arch, os, rez_version } = site.system
    const { installation } = yield* Host
    return {
      ...inputs,
      status: statusOf(failure),
      variants: yield* resolver.variantsOf(packages),
      ephemerals,
      failureDescription: failure ? describeFailure(failure) : null,
      graph: writeRxtGraph(request, packages),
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
      solveSeconds: (yield* preciseSeconds) - started,
      loadSeconds: resolver.loadSeconds,
      loadedPackages: resolver.repositories.loadedCount,
      caching: !options.noCache,
      packageCaching: !options.noPackageCache,
      appendSystemPath: true,
      parentSuite: null
    }
  })
