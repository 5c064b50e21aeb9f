// Build aside, then rename.
import * as Effect from "effect/Effect"
import * as Random from "effect/Random"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, FsError, type Stat } from "../../../services/Fs.ts"
import { realPathOf, statOf, statsOf } from "./files.ts"

/** A hidden name beside `path`, to build under before a rename. */
export const asideOf = (path: string): Effect.Effect<string> =>
  Effect.map(Random.nextIntBetween(0, 2 ** 30), (random) =>
    joinPath(parentFolder(path), `.${baseName(path)}.${random}`)
  )

/** For a file that the user has just made, which only a share that has no modes refuses. */
export const setModeOfNew = (path: string, mode: number): Effect.Effect<void, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.catchIf(
      fs.setMode(path, mode),
      ({ code }) => ["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS"].includes(code),
      () => Effect.void
    )
  )

export const SETGID = 0o2000

/** Makes a folder to fill, as open to others as `model` is. It keeps the group and the setgid bit that it inherits. */
export const makeFolderLike = (path: string, model: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    yield* (yield* Fs).makeFolder(path)
    const [made, like] = yield* statsOf([path, model])
    if (made && like) yield* setModeOfNew(path, like.mode | 0o700 | (made.mode & SETGID))
  })

/** Gives the new file `path` the mode of `model`, and its owner and group as far as the user may. */
export const takeAfter = (path: string, model: Stat, mode = model.mode): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const { setOwner } = yield* Fs
    const { owner = -1, group = -1 } = model
    const own = yield* statOf(path)
    let hasGroup = own?.group === model.group
    if (setOwner && (own?.owner !== model.owner || !hasGroup)) {
      const changing = Effect.orElse(setOwner(path, owner, group), () => setOwner(path, -1, group))
      hasGroup = (yield* Effect.isSuccess(changing)) || hasGroup
    }
    // Another group gets no more than everyone had.
    const wanted = hasGroup ? mode : mode & (~0o070 | ((mode & 0o007) << 3))
    if (wanted !== own?.mode) yield* setModeOfNew(path, wanted)
  })

const writeAsideAndRename = <E, R>(
  path: string,
  target: string,
  write: (aside: string) => Effect.Effect<void, E, R>
): Effect.Effect<void, E | FsError, R | Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const aside = yield* asideOf(target)
    yield* write(aside).pipe(
      Effect.andThen(fs.rename(aside, target)),
      Effect.onError(() => Effect.ignore(fs.remove(aside))),
      Effect.mapError((error) =>
        error instanceof FsError ? new FsError({ action: "write", path, code: error.code }) : error
      )
    )
  })

/**
 * Has `write` make the file aside and then renames it, so readers see the old contents or the new, never a part.
 * Links are followed, and a device or a pipe is written to. A file that exists keeps its mode, owner and group.
 */
export const replaceFileWith = <E, R>(
  path: string,
  write: (path: string) => Effect.Effect<void, E, R>,
  options?: { readonly executable: boolean }
): Effect.Effect<void, E | FsError, R | Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const existing = yield* statOf(path)
    if (existing && existing.kind !== "file") return yield* write(path)
    const writeLike = (model: Stat) => (aside: string) =>
      Effect.gen(function* () {
        // What is private must not be readable while it is written either.
        if (!(model.mode & 0o004)) yield* Effect.andThen(fs.writeText(aside, ""), setModeOfNew(aside, 0o600))
        yield* write(aside)
        yield* takeAfter(aside, model, options?.executable ? model.mode | ((model.mode & 0o444) >> 2) : model.mode)
      })
    yield* writeAsideAndRename(path, yield* realPathOf(path), existing ? writeLike(existing) : write)
  })

export const replaceFile = (
  path: string,
  text: string | Uint8Array,
  options?: { readonly executable: boolean }
): Effect.Effect<void, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) => replaceFileWith(path, (aside) => fs.writeText(aside, text, options), options))

/** For a file of reeve's own among files that others made: a link at `path` is replaced, and never written through. */
export const putFile = (path: string, text: string | Uint8Array, mode?: number): Effect.Effect<void, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    writeAsideAndRename(path, path, (aside) =>
      Effect.andThen(fs.writeText(aside, text), mode === undefined ? Effect.void : setModeOfNew(aside, mode))
    )
  )

/** Points a link elsewhere in one step, so that it is never missing. */
export const replaceLink = (path: string, target: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const aside = yield* asideOf(path)
    yield* fs.makeFolder(parentFolder(path))
    yield* fs.makeLinks([[aside, target]])
    yield* Effect.onError(fs.rename(aside, path), () => Effect.ignore(fs.remove(aside)))
  })
