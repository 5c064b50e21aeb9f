import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { markerOf } from "../../../domain/cache/payloads.ts"
import type { Settings } from "../../../domain/config/table.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { DAY } from "../../../domain/text/amounts.ts"
import { baseName } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { variantOfUri } from "../../resolving/repository/variantOfUri.ts"
import { say } from "../../site/messages.ts"
import type { Services, Site } from "../../site/site.ts"
import { entriesIn, exists, removeUpTo, statOf } from "../../support/files/files.ts"
import { asideOf } from "../../support/files/replace.ts"
import { allPayloads, type CachedPayload, payloadsOf } from "./cachedPayloads.ts"
import { inSystem, localTime, log, logFiles, withCacheLock } from "./system.ts"

type Cleaning<A> = Effect.Effect<A, FsError | Refusal, Services>

/** Its files only move, and stay on disk until a clean. The record goes first, so no launch finds half a payload. */
export const removePayload = (cache: string, { path, record }: CachedPayload): Cleaning<void> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { name, version } = record.handle.variables
    const aside = baseName(yield* asideOf(`/${name}-${version ?? ""}`)).slice(1)
    yield* Effect.all([fs.makeFolder(inSystem(cache, "to_delete")), fs.remove(`${path}.json`)])
    if (yield* exists(path)) yield* fs.rename(path, inSystem(cache, `to_delete/${aside}`))
    yield* removeUpTo(cache, markerOf(path))
  }).pipe(withCacheLock(cache))

/**
 * Removes old logs and unused payloads, and deletes what was removed before. With a time limit, stalled copies stay:
 * they would only be copied and stall again. Gives what it did, and goes on past what it cannot do.
 */
export const clean = (
  cache: string,
  settings: Settings,
  seconds = Infinity
): Cleaning<{ done: Array<string>; failed: Array<string> }> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const started = yield* Clock.currentTimeMillis
    const report = { done: [] as Array<string>, failed: [] as Array<string> }
    const step = (text: string, work: Cleaning<void>) =>
      Effect.gen(function* () {
        if ((yield* Clock.currentTimeMillis) - started > seconds * 1000) return
        const failure = yield* Effect.match(work, { onFailure: ({ message }) => message, onSuccess: () => undefined })
        report[failure ? "failed" : "done"].push(failure ?? text)
        yield* log(cache, failure ? "WARNING" : "INFO", failure ?? text)
      })
    const oldestLog = localTime(started - settings.package_cache_log_days * DAY).slice(0, 10)
    for (const file of (yield* logFiles(cache)).filter((each) => baseName(each) < oldestLog))
      yield* step(`Deleted ${file}`, fs.remove(file))
    const days = settings.package_cache_max_variant_days
    for (const payload of yield* allPayloads(cache)) {
      const isUnused =
        payload.status === "cached" &&
        days > 0 &&
        started - ((yield* statOf(`${payload.path}.json`))?.modified ?? started) > days * DAY
      if (isUnused || (payload.status === "stalled" && seconds === Infinity)) {
        yield* step(`Removed ${isUnused ? "unused" : "stalled"} variant ${payload.path}`, removePayload(cache, payload))
      }
    }
    for (const { name } of yield* entriesIn(inSystem(cache, "to_delete"))) {
      yield* step(`Deleted ${inSystem(cache, `to_delete/${name}`)}`, fs.remove(inSystem(cache, `to_delete/${name}`)))
    }
    return report
  })

export const removeVariant = (site: Site, cache: string, uri: string) =>
  Effect.gen(function* () {
    const payloads = yield* payloadsOf(cache, yield* variantOfUri(site, uri))
    if (payloads.length === 0)
      return yield* new Refusal({
        code: "not-cached",
        problem: `${uri} is not in the cache`,
        hint: "reeve pkg-cache lists what is"
      })
    if (payloads.some(({ status }) => status === "copying"))
      return yield* new Refusal({ code: "busy", problem: `${uri} is being copied`, hint: "wait for that to end" })
    for (const payload of payloads) yield* removePayload(cache, payload)
    yield* say(`removed ${uri}; --clean deletes its files`)
  })
