// Questions about files. Only ENOENT and ENOTDIR mean absent, except in `isReachable` and the functions
// whose names end in "Any": those are for what only helps, and never decide what is removed or overwritten.
import * as Effect from "effect/Effect"
import { decodeText } from "../../../domain/encoding/decode.ts"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { LARGEST_FILE, tooLarge } from "../../../domain/errors/limits.ts"
import type { FolderEntry } from "../../../domain/link/tree.ts"
import { expandHome } from "../../../domain/text/expand.ts"
import { absolutePath, baseName, parentFolder } from "../../../domain/text/path.ts"
import { type Found, Fs, FsError, type Stat } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"

/** Makes a path that the user typed absolute. */
export const fromWorkingFolder = (path: string): Effect.Effect<string, never, Host> =>
  Effect.map(Host, (host) => absolutePath(host.workingFolder, path))

/** Makes a path that the user wrote absolute, `~` too. */
export const userPath = (path: string, from?: string): Effect.Effect<string, never, Host> =>
  Effect.map(Host, (host) => absolutePath(from ?? host.workingFolder, expandHome(path, host.homeOf)))

/** For a file that a user wrote, which is never large. */
export const readLimited = (path: string): Effect.Effect<Uint8Array, FsError | InvalidFile, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.mapError(fs.readBytes(path, LARGEST_FILE), (error) => (error.code === "EFBIG" ? tooLarge(path) : error))
  )

export const readText = (path: string): Effect.Effect<string, FsError | InvalidFile, Fs> =>
  Effect.flatMap(readLimited(path), (bytes) => decodeText(path, bytes))

/** For a file that only helps: any trouble counts as its absence. */
export const readTextIfAny = (path: string): Effect.Effect<string | undefined, never, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.map(fs.readTexts([path]), ([text]) => (typeof text === "string" ? text : undefined))
  )

const orFail = <A>(found: Found<A>): Effect.Effect<A | undefined, FsError> =>
  found instanceof FsError ? Effect.fail(found) : Effect.succeed(found)

/** Undefined when there is no such file. */
export const readTextIfThere = (path: string): Effect.Effect<string | undefined, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) => Effect.flatMap(fs.readTexts([path]), ([text]) => orFail(text)))

/** For a layer with no `checkedStats`: what its folder lists, and is no link, cannot be absent. */
const confirmAbsent = (fs: Fs["Type"], path: string): Effect.Effect<undefined, FsError> =>
  Effect.gen(function* () {
    const [listing] = yield* fs.listEntries([parentFolder(path)])
    const entry = (yield* orFail(listing))?.find(({ name }) => name === baseName(path))
    return entry && entry.kind !== "link" ? yield* new FsError({ action: "read", path, code: "EIO" }) : undefined
  })

/** Follows links. */
export const statsOf = (paths: ReadonlyArray<string>): Effect.Effect<Array<Stat | undefined>, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    if (fs.checkedStats) {
      const found = yield* fs.checkedStats(paths)
      const fault = found.find((each) => each instanceof FsError)
      return fault ? yield* fault : (found as Array<Stat | undefined>)
    }
    const stats = [...(yield* fs.statAll(paths))]
    for (const [i, path] of paths.entries())
      stats[i] ??= (yield* fs.statAll([path]))[0] ?? (yield* confirmAbsent(fs, path))
    return stats
  })

export const statOf = (path: string): Effect.Effect<Stat | undefined, FsError, Fs> =>
  Effect.map(statsOf([path]), ([stat]) => stat)

export const exists = (path: string): Effect.Effect<boolean, FsError, Fs> =>
  Effect.map(statOf(path), (stat) => stat !== undefined)

export const statIfAny = (path: string): Effect.Effect<Stat | undefined, never, Fs> =>
  Effect.flatMap(Fs, (fs) => Effect.map(fs.statAll([path]), ([stat]) => stat))

/** False too for what cannot be reached. */
export const isReachable = (path: string): Effect.Effect<boolean, never, Fs> =>
  Effect.map(statIfAny(path), (stat) => stat !== undefined)

/** Undefined when the path is no link. */
export const linkTargetOf = (path: string): Effect.Effect<string | undefined, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) => fs.checkedLink?.(path) ?? fs.readLink(path))

/** Follows every link. A path that does not exist comes back as it was. */
export const realPathOf = (path: string): Effect.Effect<string, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) => fs.checkedRealPath?.(path) ?? fs.realPath(path))

/** Of any size, with its mode. Follows a link at `from`, and replaces one at `to`. */
export const copyFile = (from: string, to: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    if (fs.copyFile) return yield* fs.copyFile(from, to)
    const bytes = yield* fs.readBytes(from)
    yield* fs.remove(to)
    yield* fs.writeText(to, bytes)
    yield* fs.setMode(to, (yield* statOf(from))?.mode ?? 0o644)
  })

/** Empty for what is no folder. */
export const entriesIn = (folder: string): Effect.Effect<ReadonlyArray<FolderEntry>, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.flatMap(fs.listEntries([folder]), ([found]) => Effect.map(orFail(found), (entries = []) => entries))
  )

/** Removes `path`, and then the folders that this leaves empty below `top`. */
export const removeUpTo = (top: string, path: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    yield* fs.remove(path)
    let folder = parentFolder(path)
    while (folder.startsWith(`${top}/`) && (yield* fs.removeIfEmpty(folder))) folder = parentFolder(folder)
  })

/** A file that the user named, where `-` is standard input. */
export const inputPath = (path: string): Effect.Effect<string, never, Host> =>
  path === "-" ? Effect.succeed("/dev/stdin") : fromWorkingFolder(path)

export const namesIn = (folder: string): Effect.Effect<Array<string>, FsError, Fs> =>
  Effect.map(entriesIn(folder), (entries) => entries.map(({ name }) => name))

/** For folders that only help: one that cannot be listed counts as empty. */
export const namesInAny = (folders: ReadonlyArray<string>): Effect.Effect<Array<ReadonlyArray<string>>, never, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.map(fs.listFolders(folders), (listings) => listings.map((names) => (Array.isArray(names) ? names : [])))
  )
