// The package cache as a launch sees it. Nothing here can fail a launch.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { type Variant, variantUri } from "../../../domain/package/package.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { Process } from "../../../services/Process.ts"
import { warn } from "../../site/messages.ts"
import type { Services, Site } from "../../site/site.ts"
import { fromWorkingFolder, statIfAny } from "../../support/files/files.ts"
import { findPayloads } from "./cachedPayloads.ts"
import { addVariants, whyNoRoom, whyNotCachable, whyNotCopied } from "./copy.ts"
import { inSystem } from "./system.ts"

const cacheFor = (
  { settings }: Site,
  { packageCaching }: Context
): Effect.Effect<string | undefined, never, Services> =>
  Effect.gen(function* () {
    if (!settings.cache_packages_path || !packageCaching) return undefined
    const cache = yield* fromWorkingFolder(settings.cache_packages_path)
    if ((yield* statIfAny(cache))?.kind === "folder") return cache
    return yield* Effect.as(warn(settings, `there is no folder ${cache}, so packages are not cached`), undefined)
  })

const cachableOnes = (site: Site, { variants }: Context): Effect.Effect<Array<Variant>, never, Services> =>
  Effect.filter(variants, (variant) =>
    Effect.match(whyNotCachable(site, variant), { onFailure: () => false, onSuccess: (reason) => !reason })
  )

export const copyInBackground = (cache: string, variants: ReadonlyArray<Variant>, force = false) =>
  Effect.gen(function* () {
    const { installation, environment } = yield* Host
    yield* Effect.flatMap(Fs, (fs) => fs.makeFolder(inSystem(cache, "log")))
    const options = [
      "--pkg-cache-mode=sync",
      ...(force ? ["--force"] : []),
      "--add-variants",
      ...variants.map(variantUri)
    ]
    yield* (yield* Process).detach([joinPath(installation, "bin/reeve"), "pkg-cache", cache, ...options], environment)
  })

const fillCache = (site: Site, cache: string, context: Context, cachable: ReadonlyArray<Variant>) =>
  Effect.gen(function* () {
    const payloads = yield* findPayloads(cache, cachable)
    const isAsync = context.packageCacheAsync
    const lacking = cachable.filter((_, i) => !payloads[i] || (payloads[i].status === "copying" && !isAsync))
    const wanted = yield* Effect.filter(lacking, (variant) =>
      Effect.map(whyNotCopied(site, cache, variant), (reason) => !reason)
    )
    if (wanted.length === 0 || (isAsync && (yield* whyNoRoom(site, cache)))) return
    if (isAsync) return yield* copyInBackground(cache, wanted)
    const [failures] = yield* addVariants(site, cache, wanted, { wait: true })
    if (failures[0]) yield* warn(site.settings, failures[0].message)
  }).pipe(Effect.catchAll(({ message }) => warn(site.settings, `packages are not cached: ${message}`)))

const rootedIn = (site: Site, cache: string, context: Context, cachable: ReadonlyArray<Variant>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const now = yield* Clock.currentTimeMillis
    const payloads = site.settings.read_package_cache ? yield* findPayloads(cache, cachable) : []
    const roots = new Map(
      cachable.map((variant, i) => [variant, payloads[i]?.status === "cached" ? payloads[i].path : undefined])
    )
    // The record's date is the last use.
    for (const root of roots.values()) if (root) yield* Effect.ignore(fs.touch(`${root}.json`, now))
    const variants = context.variants.map((variant) => {
      const root = roots.get(variant)
      return root && variant.root ? { ...variant, root, originalRoot: variant.root } : variant
    })
    return { ...context, variants }
  })

export const withCachedRoots = (site: Site, context: Context): Effect.Effect<Context, never, Services> =>
  Effect.gen(function* () {
    const cache = yield* cacheFor(site, context)
    return cache ? yield* rootedIn(site, cache, context, yield* cachableOnes(site, context)) : context
  })

/** Has the context's payloads copied, and gives it with the roots that are ready. */
export const throughPackageCache = (site: Site, context: Context): Effect.Effect<Context, never, Services> =>
  Effect.gen(function* () {
    const cache = yield* cacheFor(site, context)
    if (!cache) return context
    const cachable = yield* cachableOnes(site, context)
    if (site.settings.write_package_cache) yield* fillCache(site, cache, context, cachable)
    return yield* rootedIn(site, cache, context, cachable)
  })
