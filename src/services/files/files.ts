import * as Effect from "effect/Effect"
import * as Random from "effect/Random"
import type { InvalidFile } from "../../domain/errors.ts"
import { LARGEST_FILE, tooLarge } from "../../domain/limits.ts"
import type { Entry } from "../../domain/link/tree.ts"
import { decodeText } from "../../domain/text/decode.ts"
import { absolutePath, baseName, joinPath, parentFolder, splitPathList } from "../../domain/text/path.ts"
import { Fs, FsError, type Stat } from "../Fs.ts"
import { Host } from "../Host.ts"

/** Makes a path that the user typed absolute. */
export const fromWorkingFolder = (path: string): Effect.Effect<string, never, Host> =>
  Effect.map(Host, (host) => absolutePath(host.workingFolder, path))

/** For a file that a user wrote, which is never large. */
export const readLimited = (path: string): Effect.Effect<Uint8Array, FsError | InvalidFile, Fs> =>
  Effect.gen(function* () {
    return ((yield* statOf(path))?.size ?? 0) > LARGEST_FILE
      ? yield* tooLarge(path)
      : yield* (yield* Fs).readBytes(path)
  })

export const readText = (path: string): Effect.Effect<string, FsError | InvalidFile, Fs> =>
  Effect.flatMap(readLimited(path), (bytes) => decodeText(path, bytes))

/** For a file that only helps: any trouble counts as its absence. */
export const readTextIfAny = (path: string): Effect.Effect<string | undefined, never, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.map(fs.readTexts([path]), ([text]) => (typeof text === "string" ? text : undefined))
  )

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
    const [existing] = yield* fs.statAll([path])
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

/** The first executable file called `name` on `searchPath`, by default the caller's PATH, or in `alsoIn`. */
export const findProgram = (
  name: string,
  alsoIn: ReadonlyArray<string> = [],
  searchPath?: string
): Effect.Effect<string | undefined, never, Fs | Host> =>
  Effect.gen(function* () {
    const { environment, workingFolder } = yield* Host
    const folders = name.includes("/") ? [""] : [...splitPathList(searchPath ?? environment.PATH ?? ""), ...alsoIn]
    const paths = folders.map((folder) => absolutePath(workingFolder, folder ? joinPath(folder, name) : name))
    const stats = yield* (yield* Fs).statAll(paths)
    return paths.find((_, i) => stats[i]?.kind === "file" && stats[i].executable)
  })

/** Points a link elsewhere in one step, so that it is never missing. */
export const replaceLink = (path: string, target: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const aside = yield* asideOf(path)
    yield* fs.makeFolder(parentFolder(path))
    yield* fs.makeLinks([[aside, target]])
    yield* Effect.onError(fs.rename(aside, path), () => Effect.ignore(fs.remove(aside)))
  })

export const statOf = (path: string): Effect.Effect<Stat | undefined, never, Fs> =>
  Effect.flatMap(Fs, (fs) => Effect.map(fs.statAll([path]), ([stat]) => stat))

export const exists = (path: string): Effect.Effect<boolean, never, Fs> =>
  Effect.map(statOf(path), (stat) => stat !== undefined)

/** Empty for what is no folder. */
export const entriesIn = (folder: string): Effect.Effect<ReadonlyArray<Entry>, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.flatMap(fs.listEntries([folder]), ([found = []]) =>
      found instanceof FsError ? found : Effect.succeed(found)
    )
  )

/** Removes `path`, and then the folders that this leaves empty below `top`. */
export const removeUpTo = (top: string, path: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    yield* fs.remove(path)
    let folder = parentFolder(path)
    while (folder.startsWith(`${top}/`) && (yield* fs.removeIfEmpty(folder))) folder = parentFolder(folder)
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
