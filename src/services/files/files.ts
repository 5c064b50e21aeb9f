import * as Effect from "effect/Effect"
import type { InvalidFile } from "../../domain/errors.ts"
import { LARGEST_FILE, tooLarge } from "../../domain/limits.ts"
import type { Entry } from "../../domain/link/tree.ts"
import { decodeText } from "../../domain/text/decode.ts"
import { absolutePath, parentFolder } from "../../domain/text/path.ts"
import { Fs, FsError, type Stat } from "../Fs.ts"
import { Host } from "../Host.ts"

/** Makes a path that the user typed absolute. */
export const fromWorkingFolder = (path: string): Effect.Effect<string, never, Host> =>
  Effect.map(Host, (host) => absolutePath(host.workingFolder, path))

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
