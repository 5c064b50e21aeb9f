// Copies one variant's own files into an empty folder.
import * as Effect from "effect/Effect"
import { joinPath, liesIn, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { copyFile, entriesIn, realPathOf, statOf, statsOf } from "../../support/files/files.ts"
import { entriesBelow } from "../../support/files/moveTree.ts"
import { makeFolderLike, SETGID, setModeOfNew } from "../../support/files/replace.ts"

export interface PayloadOptions {
  /** Link to each top-level entry of the payload, in place of a copy. */
  readonly shallow?: boolean
  readonly followSymlinks?: boolean
}

type Copying = Effect.Effect<void, FsError, Fs>

/** Undefined for a link that leads nowhere, or round in a circle. */
export const endOfLink = (path: string): Effect.Effect<string | undefined, FsError, Fs> =>
  Effect.catchIf(
    Effect.flatMap(statOf(path), (stat) => (stat ? realPathOf(path) : Effect.succeed(undefined))),
    ({ code }) => code === "ELOOP",
    () => Effect.succeed(undefined)
  )

/** Gives `copy` the mode of `original`. It keeps a setgid bit that it has inherited. */
export const copyMode = (original: string, copy: string): Copying =>
  Effect.flatMap(statsOf([original, copy]), ([like, own]) =>
    like && own && like.mode !== own.mode ? setModeOfNew(copy, like.mode | (own.mode & SETGID)) : Effect.void
  )

/** A folder that leads to one of `leaveOut` is not linked whole, as that one would then be installed through the link. */
const linkEntries = (source: string, copy: string, leaveOut: ReadonlyArray<string>): Copying =>
  Effect.gen(function* () {
    const fs = yield* Fs
    for (const { name, kind } of yield* entriesIn(source)) {
      if (leaveOut.includes(name)) continue
      const below = leaveOut.flatMap((path) => (liesIn(path, name) ? [path.slice(name.length + 1)] : []))
      if (below.length === 0 || kind !== "folder") yield* fs.makeLinks([[joinPath(copy, name), joinPath(source, name)]])
      else {
        yield* makeFolderLike(joinPath(copy, name), joinPath(source, name))
        yield* linkEntries(joinPath(source, name), joinPath(copy, name), below)
      }
    }
  })

/** `within` are the real folders that are being copied already, into which no link is followed again. */
const copyEntries = (
  source: string,
  copy: string,
  leaveOut: ReadonlyArray<string>,
  within: ReadonlyArray<string> | undefined
): Copying =>
  Effect.gen(function* () {
    const fs = yield* Fs
    yield* fs.copyTree(source, copy, { leaveOut })
    // A layer from before `leaveOut` copies everything.
    yield* Effect.forEach(leaveOut, (path) => fs.remove(joinPath(copy, path)))
    const entries = yield* entriesBelow(source, leaveOut)
    for (const { path } of within ? entries.filter(({ kind }) => kind === "link") : []) {
      const link = joinPath(copy, path)
      const target = yield* endOfLink(joinPath(source, path))
      const above = [...(within ?? []), yield* realPathOf(parentFolder(joinPath(source, path)))]
      if (target === undefined || above.some((folder) => liesIn(folder, target))) continue
      const kind = (yield* statOf(target))?.kind
      if (kind === "file") yield* copyFile(target, link)
      if (kind !== "folder") continue
      yield* fs.remove(link)
      yield* copyEntries(target, link, [], above)
      yield* copyMode(target, link)
    }
    for (const { path, kind, mode } of entries.reverse())
      if (kind === "folder" && (mode & 0o700) !== 0o700) yield* copyMode(joinPath(source, path), joinPath(copy, path))
  })

/** `leaveOut` are the paths below `source` that are not the variant's. */
export const copyPayload = (
  source: string,
  copy: string,
  leaveOut: ReadonlyArray<string>,
  { shallow, followSymlinks }: PayloadOptions
): Copying =>
  shallow ? linkEntries(source, copy, leaveOut) : copyEntries(source, copy, leaveOut, followSymlinks ? [] : undefined)
