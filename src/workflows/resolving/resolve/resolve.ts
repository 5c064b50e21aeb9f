// From a request to a context: the cached resolve if its witness holds, and otherwise a search. Either gives the same.

import * as Effect from "effect/Effect"
import { resolveKey } from "../../../domain/cache/cachedResolve.ts"
import type { Context } from "../../../domain/context/context.ts"
import { providedIn } from "../../../domain/context/provided.ts"
import { describeStats } from "../../../domain/context/stats.ts"
import { type InvalidFile, type InvalidText, ResolveFailed } from "../../../domain/errors/errors.ts"
import { lacksPackages } from "../../../domain/explain/reason.ts"
import { hasCustom } from "../../../domain/package/orderer.ts"
import { isInMemory, packageName, type Variant } from "../../../domain/package/package.ts"
import { baseOf } from "../../../domain/package/place.ts"
import { isRemote } from "../../../domain/remote/address.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { Progress } from "../../../domain/solver/trace.ts"
import { Output } from "../../../services/Output.ts"
import { preciseSeconds } from "../../site/machine/clock.ts"
import { debug, isDebugging, warn, warnsOf } from "../../site/messages.ts"
import type { Services, Site } from "../../site/site.ts"
import { CachingReader } from "../cache/CachingReader.ts"
import { entryFor, recall } from "../cache/cachedResolves.ts"
import { rememberDefinitions } from "../cache/rememberingReader.ts"
import { presumingRoots } from "../remote/openRemote.ts"
import { undoAbandoned } from "../repository/unfinished.ts"
import { type FailedSearch, search } from "./answer.ts"
import { blankContext } from "./blankContext.ts"
import { type ResolveOptions, resolveInputs } from "./inputs.ts"
import { Resolver } from "./Resolver.ts"
import { track } from "./tracking.ts"

export interface Resolved {
  readonly context: Context
  /** For a resolve that has just failed. A saved context keeps only the description. */
  readonly diagnosis?: FailedSearch | undefined
}

export const requireSolved = ({ context, diagnosis }: Resolved): Effect.Effect<void, ResolveFailed> =>
  context.status === "solved"
    ? Effect.void
    : new ResolveFailed({
        description: context.failureDescription ?? "the context has no resolve",
        hint: diagnosis?.hint?.text,
        reason: diagnosis?.reason,
        suggestion: diagnosis?.hint
      })

const statusOf = (diagnosis: FailedSearch | undefined): Context["status"] => {
  if (!diagnosis) return "solved"
  return "limit" in diagnosis.reason ? "aborted" : "failed"
}

const reportExclusions = ({ site, catalog }: Resolver) =>
  Effect.forEach(
    catalog.families.flatMap(({ name, entries }) =>
      entries.flatMap(({ version, hiddenBy }) =>
        hiddenBy ? `${qualifiedName(name, version)} is hidden by ${hiddenBy.text}` : []
      )
    ),
    (line) => debug(site.settings, "debug_package_exclusions", line)
  )

/** Restores the packages that a killed command left half changed, if the user may. Gives whether there were any. */
const repairPackages = ({ site, repositories }: Resolver, chosen: ReadonlyArray<Variant>, noRepairs = false) =>
  Effect.exists(repositories.changing, (place) => {
    const leaveAlone = () => {
      const isUsed = chosen.some((variant) => variant.package.base === baseOf(place))
      const text = `${baseOf(place)} is being changed, or a change was cut short, so its files may not match`
      return Effect.as(isUsed ? warn(site.settings, text) : Effect.void, false)
    }
    return noRepairs ? leaveAlone() : Effect.catchAll(undoAbandoned(site, place), leaveAlone)
  })

/** A request with no answer gives a failed context. The errors are for input that cannot be read. */
export const resolve = (
  site: Site,
  options: ResolveOptions,
  willLaunch = false
): Effect.Effect<Resolved, InvalidText | InvalidFile, Services> =>
  Effect.gen(function* () {
    const started = yield* preciseSeconds
    const { settings } = site
    const inputs = yield* resolveInputs(site, options)
    const reader = options.noCache ? undefined : yield* CachingReader.open(site)
    // No stamp could show that a repository in memory is as it was, or that the code of an orderer answers as it did.
    const isCacheable = settings.resolve_caching && !inputs.paths.some(isInMemory) && !hasCustom(inputs.orderers)
    // Whoever asks about the search wants one to happen.
    const showsExclusions = isDebugging(settings, "debug_package_exclusions")
    const isWatched = options.verbosity || options.stats || options.watch || showsExclusions
    const lookingUp = Effect.gen(function* () {
      const resolver = yield* Resolver.open(site, inputs, {
        willLaunch,
        reader,
        scriptOrderers: options.scriptOrderers
      })
      const key = resolveKey(inputs, resolver.repositories.locations, settings, options.maxFails)
      const lookup = reader && isCacheable ? { key, resolver, reader } : undefined
      return { resolver, lookup, recalled: lookup && !isWatched ? yield* recall(lookup, willLaunch) : undefined }
    })
    const { resolver, lookup, recalled } = yield* inputs.paths.some(isRemote) ? presumingRoots(lookingUp) : lookingUp
    const progress = new Progress()
    const answer = recalled ?? (yield* search(resolver, options, started, progress))
    const { variants, ephemerals, graph, failure: diagnosis, searchEnded = yield* preciseSeconds } = answer
    if (yield* repairPackages(resolver, variants, options.noRepairs)) return yield* resolve(site, options, willLaunch)
    if (reader) yield* reader.save(lookup && !recalled ? yield* entryFor(answer, lookup) : [])
    if (reader && !recalled)
      yield* rememberDefinitions(
        settings,
        reader.witness,
        variants.map((variant) => variant.package.definition)
      )
    const context: Context = {
      ...(yield* blankContext(site, inputs)),
      solveSeconds: searchEnded - started,
      loadSeconds: Math.min(resolver.loadSeconds, searchEnded - started),
      loadedPackages: resolver.repositories.loadedCount,
      status: statusOf(diagnosis),
      variants,
      ephemerals,
      provided: settings.solver_extensions ? yield* providedIn(variants) : undefined,
      failureDescription: diagnosis?.description ?? null,
      graph,

      caching: !options.noCache,
      fromCache: recalled !== undefined,
      packageCaching: !options.noPackageCache && (!inputs.building || settings.package_cache_during_build),
      packageCacheAsync: options.packageCacheMode ? options.packageCacheMode === "async" : settings.package_cache_async
    }
    if (options.stats) yield* (yield* Output).report(describeStats(progress, context))
    if (warnsOf(settings, "warn_untimestamped"))
      for (const { package: pkg } of variants.filter((variant) => !variant.package.attributes.timestamp))
        yield* warn(settings, `${packageName(pkg)} has no timestamp, so --time cannot hide it`)
    if (diagnosis && lacksPackages(diagnosis.reason)) yield* resolver.repositories.warnOfMissingPaths
    if (showsExclusions) yield* reportExclusions(resolver)
    yield* track(site, "created", context)
    return { context, diagnosis }
  }).pipe(Effect.scoped)
