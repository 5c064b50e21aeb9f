// Entries in the user's cache folder. Any trouble with one is a miss.
import * as Effect from "effect/Effect"
import { CACHE_FORMAT, seal, unseal } from "../../../domain/cache/envelope.ts"
import type { Settings } from "../../../domain/config/table.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs, type FsError, type Stat } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { namesInAny } from "../../support/files/files.ts"
import { asideOf } from "../../support/files/replace.ts"
import type { CacheEntry } from "./SharedCache.ts"

// Each is looked at when another is added.
const MOST_ENTRIES = 2000

export const entriesFolder: Effect.Effect<string, never, Host> = Effect.map(Host, ({ cacheFolder }) =>
  joinPath(cacheFolder, `entries-v${CACHE_FORMAT}`)
)

export const readLocal = (
  settings: Settings,
  keys: ReadonlyArray<string>
): Effect.Effect<Array<string | undefined>, never, Fs | Host> =>
  Effect.gen(function* () {
    if (settings.local_cache_max_bytes === 0) return []
    const folder = yield* entriesFolder
    const texts = yield* (yield* Fs).readTexts(keys.map((key) => joinPath(folder, key)))
    return keys.map((key, i) => unseal(key, typeof texts[i] === "string" ? texts[i] : undefined))
  })

/** Newest first. */
export const localEntries: Effect.Effect<Array<Stat & { readonly path: string }>, never, Fs | Host> = Effect.gen(
  function* () {
    const fs = yield* Fs
    const folder = yield* entriesFolder
    const [names = []] = yield* namesInAny([folder])
    const paths = names.map((name) => joinPath(folder, name))
    const stats = yield* fs.statAll(paths)
    return paths.flatMap((path, i) => (stats[i] ? { ...stats[i], path } : [])).sort((a, b) => b.modified - a.modified)
  }
)

/** The oldest entries make room. */
export const writeLocal = (
  settings: Settings,
  entries: ReadonlyArray<CacheEntry>
): Effect.Effect<void, never, Fs | Host> =>
  Effect.gen(function* () {
    if (settings.local_cache_max_bytes === 0 || entries.length === 0) return
    const fs = yield* Fs
    const folder = yield* entriesFolder
    yield* fs.makeFolder(folder)
    const aside = yield* asideOf(joinPath(folder, "entry"))
    for (const { key, body } of entries) {
      yield* Effect.andThen(fs.writeText(aside, seal(key, body)), fs.rename(aside, joinPath(folder, key))).pipe(
        Effect.catchAll(() => fs.remove(aside))
      )
    }
    let bytes = 0
    for (const [i, { path, size }] of (yield* localEntries).entries()) {
      bytes += size
      if (bytes > settings.local_cache_max_bytes || i >= MOST_ENTRIES) yield* fs.remove(path)
    }
  }).pipe(Effect.ignore)

/** With the remembered facts and compiled code. */
export const emptyLocal: Effect.Effect<void, FsError, Fs | Host> = Effect.gen(function* () {
  const fs = yield* Fs
  const { cacheFolder } = yield* Host
  const [names = []] = yield* namesInAny([cacheFolder])
  const ours = names.filter((name) => /^(?:entries|facts|code|stamps)-v\d/.test(name))
  for (const name of ours) yield* fs.remove(joinPath(cacheFolder, name))
})
