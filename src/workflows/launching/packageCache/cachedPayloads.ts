// What the package cache holds. Whatever cannot be read counts as not being there.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import {
  compareRecord,
  hashFolder,
  markerOf,
  type PayloadRecord,
  readPayloadRecord,
  STALLED_MILLISECONDS
} from "../../../domain/cache/payloads.ts"
import type { Variant } from "../../../domain/package/package.ts"
import { baseName, joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { namesInAny, readTextIfAny, statIfAny } from "../../support/files/files.ts"

export interface CachedPayload {
  readonly path: string
  readonly record: PayloadRecord
  readonly status: "cached" | "copying" | "stalled"
  /** Why it stalled. */
  readonly reason?: string | undefined
}

const stateOfCopy = (path: string): Effect.Effect<Pick<CachedPayload, "status" | "reason">, never, Fs> =>
  Effect.gen(function* () {
    const marker = yield* statIfAny(markerOf(path))
    if (!marker || (yield* Clock.currentTimeMillis) - marker.modified <= STALLED_MILLISECONDS)
      return { status: "copying" }
    return {
      status: "stalled",
      reason: (yield* readTextIfAny(markerOf(path))) || "the process that was copying it has ended"
    }
  })

/** For each hash folder, its payloads. */
const payloadsIn = (folders: ReadonlyArray<string>): Effect.Effect<Array<Array<CachedPayload>>, never, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const listings = yield* namesInAny(folders)
    const found = listings.flatMap((names, i) =>
      names
        .filter((name) => /^[a-z]+\.json$/.test(name))
        .map((name) => ({ i, path: joinPath(folders[i] as string, name.slice(0, -".json".length)) }))
    )
    const texts = yield* fs.readTexts(found.map(({ path }) => `${path}.json`))
    // The marker is made before the record and goes after the copy, so it is looked for last. The listing counts too,
    // lest a failed stat pass half a payload for a whole one.
    const markers = yield* fs.statAll(found.map(({ path }) => markerOf(path)))
    const readable = yield* fs.listFolders(found.map(({ path }) => path))
    const payloads = folders.map((): Array<CachedPayload> => [])
    for (const [at, { i, path }] of found.entries()) {
      const record = readPayloadRecord(texts[at])
      const isMarked = markers[at] || listings[i]?.includes(baseName(markerOf(path)))
      if (record && isMarked) payloads[i]?.push({ path, record, ...(yield* stateOfCopy(path)) })
      else if (record && Array.isArray(readable[at])) payloads[i]?.push({ path, record, status: "cached" })
    }
    return payloads
  })

/** For each variant, its payload if it has one that is not outdated. */
export const findPayloads = (
  cache: string,
  variants: ReadonlyArray<Variant>
): Effect.Effect<Array<CachedPayload | undefined>, never, Fs> =>
  Effect.map(payloadsIn(variants.map((variant) => joinPath(cache, hashFolder(variant)))), (all) =>
    variants.map((variant, i) => all[i]?.find(({ record }) => compareRecord(record, variant) === "same"))
  )

/** Outdated ones too. */
export const payloadsOf = (cache: string, variant: Variant): Effect.Effect<Array<CachedPayload>, never, Fs> =>
  Effect.map(payloadsIn([joinPath(cache, hashFolder(variant))]), ([payloads = []]) =>
    payloads.filter(({ record }) => compareRecord(record, variant) !== "other")
  )

export const allPayloads = (cache: string): Effect.Effect<Array<CachedPayload>, never, Fs> =>
  Effect.gen(function* () {
    let folders = [cache]
    for (const _ of ["name", "version", "hash"]) {
      const above = folders
      const listings = yield* namesInAny(folders)
      folders = listings
        .flatMap((names, i) => names.map((name) => joinPath(above[i] as string, name)))
        .filter((path) => !baseName(path).startsWith("."))
    }
    return (yield* payloadsIn(folders)).flat()
  })
