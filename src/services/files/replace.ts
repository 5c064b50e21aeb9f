// Build aside, then rename.
import * as Effect from "effect/Effect"
import * as Random from "effect/Random"
import { baseName, joinPath, parentFolder } from "../../domain/text/path.ts"
import { Fs, FsError } from "../Fs.ts"
import { exists, statOf } from "./files.ts"

/** A hidden name beside `path`, to build under before a rename. */
export const asideOf = (path: string): Effect.Effect<string> =>
  Effect.map(Random.nextIntBetween(0, 2 ** 30), (random) =>
    joinPath(parentFolder(path), `.${baseName(path)}.${random}`)
  )

/**
 * Has `write` make the file aside and then renames it, so readers see the old contents or the new, never a part.
 * Links are followed, and a device or a pipe is written to.
 */
export const replaceFileWith = <E, R>(
  path: string,
  write: (path: string) => Effect.Effect<void, E, R>
): Effect.Effect<void, E | FsError, R | Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const existing = yield* statOf(path)
    if (existing && existing.kind !== "file") return yield* write(path)
    const target = yield* fs.realPath(path)
    const aside = yield* asideOf(target)
    yield* write(aside).pipe(
      Effect.andThen(fs.rename(aside, target)),
      Effect.onError(() => Effect.ignore(fs.remove(aside))),
      Effect.mapError((error) =>
        error instanceof FsError ? new FsError({ action: "write", path, code: error.code }) : error
      )
    )
  })

export const replaceFile = (
  path: string,
  text: string | Uint8Array,
  options?: { readonly executable: boolean }
): Effect.Effect<void, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) => replaceFileWith(path, (aside) => fs.writeText(aside, text, options)))

/** Points a link elsewhere in one step, so that it is never missing. */
export const replaceLink = (path: string, target: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const aside = yield* asideOf(path)
    yield* fs.makeFolder(parentFolder(path))
    yield* fs.makeLinks([[aside, target]])
    yield* Effect.onError(fs.rename(aside, path), () => Effect.ignore(fs.remove(aside)))
  })

/** Puts the folder `fresh` in the place of `path`. If that fails, the old one is back. */
export const replaceFolder = (path: string, fresh: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    if (!(yield* exists(path))) return yield* fs.rename(fresh, path)
    const old = yield* asideOf(path)
    yield* fs.rename(path, old)
    yield* Effect.onError(fs.rename(fresh, path), () => Effect.ignore(fs.rename(old, path)))
    yield* Effect.ignore(fs.remove(old))
  })
