// Copies a variant's payload into the package cache.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import { hashFolder, markerOf, payloadRecord } from "../../../domain/cache/payloads.ts"
import { isLocal } from "../../../domain/context/context.ts"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { type Variant, variantUri } from "../../../domain/package/package.ts"
import { describeSize } from "../../../domain/text/amounts.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { firstFreeName } from "../../../domain/text/words.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { journalsOf } from "../../resolving/repository/neighbours.ts"
import { isCachable } from "../../resolving/repository/portability.ts"
import type { Services, Site } from "../../site/site.ts"
import { entriesIn } from "../../support/files/files.ts"
import { makeFolderLike, replaceFile } from "../../support/files/replace.ts"
import { type CachedPayload, findPayloads } from "./cachedPayloads.ts"
import { clean, removePayload } from "./clean.ts"
import { log, withCacheLock } from "./system.ts"

type Copying<A> = Effect.Effect<A, FsError | InvalidFile | Refusal, Services>

/** Why a variant's cached payload may be neither made nor used, if there is a reason. */
export const whyNotCachable = (
  site: Site,
  variant: Variant
): Effect.Effect<string | undefined, InvalidFile, Services> => {
  if (variant.root === null) return Effect.succeed("it has no payload")
  if (variant.package.remote) return Effect.succeed("it is remote, so it is fetched to remote_payloads_path")
  if (isLocal(variant, site.localRepository) && !site.settings.package_cache_local) return Effect.succeed("it is local")
  return Effect.map(isCachable(site, variant), (cachable) => (cachable ? undefined : "it is not cachable"))
}

/** Why a copy would be no use, if there is a reason. */
export const whyNotCopied = (
  { settings, environment }: Site,
  cache: string,
  { root, package: pkg }: Variant
): Effect.Effect<string | undefined, never, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const [source, target] = yield* fs.statAll([root ?? "/nonexistent", cache])
    if (source?.kind !== "folder") return "its root is not on disk"
    if (source.device === target?.device && !settings.package_cache_same_device)
      return "it is on the same device as the cache"
    const temporary = yield* fs.realPath(settings.tmpdir || environment.TMPDIR || "/tmp")
    return pkg.location.startsWith(`${temporary}/`) ? "it is in a temporary repository" : undefined
  })

/** A payload is measured only when the disk is getting full. */
export const whyNoRoom = (
  { settings }: Site,
  cache: string,
  root?: string
): Effect.Effect<string | undefined, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { total, free } = yield* fs.space(cache)
    const isFilling = (1 - free / total) * 100 > settings.package_cache_used_threshold
    const size = isFilling && root ? (yield* fs.walk(root)).reduce((sum, entry) => sum + entry.size, 0) : 0
    const buffer = settings.package_cache_space_buffer
    return free - size < buffer
      ? `the cache's disk has ${describeSize(free)} free, and ${describeSize(buffer)} must stay so`
      : undefined
  })

/** Gives the payload that the variant has, or the path of a new one that is marked as being copied. */
const claim = (cache: string, variant: Variant): Copying<CachedPayload | string> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const [present] = yield* findPayloads(cache, [variant])
    if (present) return present
    const folder = joinPath(cache, hashFolder(variant))
    const taken = new Set((yield* entriesIn(folder)).map(({ name }) => name.replace(/^\.copying-|\.json$/, "")))
    const path = joinPath(folder, firstFreeName(taken))
    yield* Effect.all([fs.makeFolder(folder), fs.writeText(markerOf(path), "")])
    yield* Effect.onError(replaceFile(`${path}.json`, JSON.stringify(payloadRecord(variant))), () =>
      Effect.ignore(fs.remove(markerOf(path)))
    )
    return path
  }).pipe(withCacheLock(cache))

const fill = (root: string, path: string): Copying<void> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const marker = markerOf(path)
    const beat = Effect.flatMap(Clock.currentTimeMillis, (now) => Effect.ignore(fs.touch(marker, now)))
    const beating = yield* Effect.fork(Effect.forever(Effect.delay(beat, "200 millis")))
    yield* Effect.andThen(makeFolderLike(path, root), fs.copyTree(root, path)).pipe(
      Effect.ensuring(Fiber.interrupt(beating)),
      Effect.onInterrupt(() => Effect.ignore(Effect.forEach([`${path}.json`, path, marker], fs.remove))),
      // The part that was copied goes first, since a full disk has no room for the reason.
      Effect.tapError(({ message }) =>
        Effect.forEach([fs.remove(path), fs.writeText(marker, message), fs.touch(marker, 0)], Effect.ignore)
      )
    )
    yield* fs.remove(marker)
  })

export interface CachingOptions {
  /** Whatever the rules say. */
  readonly force?: boolean
  /** For a copy that another process is making. */
  readonly wait: boolean
}

/** Gives what became of the variant. One that cannot be cached is a failure. One that has stalled is begun again. */
const addVariant = (site: Site, cache: string, variant: Variant, { force, wait }: CachingOptions): Copying<string> =>
  Effect.gen(function* () {
    const uri = variantUri(variant)
    const root = variant.root ?? ""
    const [found] = yield* findPayloads(cache, [variant])
    let payload: CachedPayload | string | undefined = found
    if (found?.status === "stalled") {
      yield* removePayload(cache, found)
      payload = undefined
    }
    if (!payload) {
      const rule =
        force && root
          ? undefined
          : ((yield* whyNotCachable(site, variant)) ?? (yield* whyNotCopied(site, cache, variant)))
      const isChanging = root !== "" && (yield* journalsOf(variant.package)).length > 0
      if (isChanging)
        return yield* new Refusal({
          code: "busy",
          problem: `${uri} is not cached, since it is being changed`,
          hint: "add it later"
        })
      const reason = rule ?? (yield* whyNoRoom(site, cache, root))
      if (reason)
        return yield* new Refusal({
          code: "not-cached",
          problem: `${uri} is not cached, since ${reason}`,
          hint: rule ? "--force adds it all the same" : "make room"
        })
      payload = yield* claim(cache, variant)
    }
    if (typeof payload === "string") {
      const started = yield* Clock.currentTimeMillis
      yield* Effect.andThen(log(cache, "INFO", `Started caching of variant ${uri}...`), fill(root, payload))
      yield* log(
        cache,
        "INFO",
        `Cached variant to ${payload} in ${((yield* Clock.currentTimeMillis) - started) / 1000} seconds`
      )
      return `cached ${uri} in ${payload}`
    }
    if (payload.status === "stalled")
      return yield* new Refusal({
        code: "not-cached",
        problem: `the copy of ${uri} has stalled: ${payload.reason}`,
        hint: "add it again"
      })
    if (payload.status === "copying" && wait)
      return yield* Effect.delay(addVariant(site, cache, variant, { force, wait }), "50 millis")
    return `${uri} is ${payload.status === "cached" ? "cached already" : "being copied"}, in ${payload.path}`
  }).pipe(Effect.tapError(({ message }) => log(cache, "WARNING", message)))

/** Goes on past failures, and then cleans for a moment. */
export const addVariants = (site: Site, cache: string, variants: ReadonlyArray<Variant>, options: CachingOptions) =>
  Effect.tap(
    Effect.partition(variants, (variant) => addVariant(site, cache, variant, options)),
    () => {
      const seconds = site.settings.package_cache_clean_limit
      return seconds > 0 ? Effect.ignore(clean(cache, site.settings, seconds)) : Effect.void
    }
  )
