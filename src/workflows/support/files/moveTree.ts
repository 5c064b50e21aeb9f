// Moves one tree over another, entry by entry, so that a file which is in both is never missing.
import * as Effect from "effect/Effect"
import { joinPath, liesIn, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError, type TreeEntry } from "../../../services/Fs.ts"
import { copyFile } from "./files.ts"
import { asideOf, setModeOfNew } from "./replace.ts"

type Moving<A = void> = Effect.Effect<A, FsError, Fs>

export const isAmong = (path: string, trees: ReadonlyArray<string>): boolean => trees.some((tree) => liesIn(path, tree))

/** What is below `folder`, except the paths `leaveOut`, which are not even read. */
export const entriesBelow = (folder: string, leaveOut: ReadonlyArray<string>): Moving<Array<TreeEntry>> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.map(fs.walk(folder, [], leaveOut), (entries) => entries.filter(({ path }) => !isAmong(path, leaveOut)))
  )

const isClosed = ({ kind, mode }: TreeEntry): boolean => kind === "folder" && (mode & 0o700) !== 0o700

/** Lets the owner change read-only folders. Those of another user stay as they are. */
export const openFolders = (top: string, entries: ReadonlyArray<TreeEntry>): Moving =>
  Effect.forEach(entries.filter(isClosed), ({ path, mode }) => setModeOfNew(joinPath(top, path), mode | 0o700), {
    discard: true
  })

/** Gives the folders among `wanted` their modes, the deepest first. */
export const setFolderModes = (
  top: string,
  wanted: ReadonlyArray<Pick<TreeEntry, "path" | "kind" | "mode">>,
  leaveOut: ReadonlyArray<string>
): Moving =>
  Effect.gen(function* () {
    const modes = new Map(wanted.flatMap(({ path, kind, mode }) => (kind === "folder" ? [[path, mode]] : [])))
    for (const { path, kind, mode } of (yield* entriesBelow(top, leaveOut)).reverse()) {
      const due = modes.get(path) ?? mode
      if (kind === "folder" && due !== mode) yield* setModeOfNew(joinPath(top, path), due)
    }
  })

/** For a folder that is a mount point, or lies behind a link. */
const moveAcrossDevices = (from: string, to: string, { kind, target }: TreeEntry): Moving =>
  Effect.gen(function* () {
    const fs = yield* Fs
    if (kind === "folder") return yield* fs.copyTree(from, to)
    const aside = yield* asideOf(to)
    yield* target === undefined ? copyFile(from, aside) : fs.makeLinks([[aside, target]])
    yield* fs.rename(aside, to)
  })

/** Moves the entries `moving` of `from` into `to`, which has the entries `present`. Nothing goes through a link. */
export const moveEntries = (
  from: string,
  moving: ReadonlyArray<TreeEntry>,
  to: string,
  present: ReadonlyArray<TreeEntry>
): Moving =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const kinds = new Map(present.map(({ path, kind }) => [path, kind]))
    let movedWhole: string | undefined
    for (const entry of moving) {
      if (movedWhole !== undefined && liesIn(entry.path, movedWhole)) continue
      const there = kinds.get(entry.path)
      if (entry.kind === "folder" && there === "folder") continue
      const source = joinPath(from, entry.path)
      const target = joinPath(to, entry.path)
      if (there && (entry.kind === "folder" || there === "folder")) yield* fs.remove(target)
      yield* Effect.catchIf(
        fs.rename(source, target),
        ({ code }) => code === "EXDEV",
        () => moveAcrossDevices(source, target, entry)
      )
      movedWhole = entry.path
    }
  })

/** Removes the entries of `present` that are not wanted, except for the folders that lead to the paths `keep`. */
export const removeUnwanted = (
  top: string,
  present: ReadonlyArray<TreeEntry>,
  wanted: ReadonlyArray<Pick<TreeEntry, "path" | "kind">>,
  keep: ReadonlyArray<string>
): Moving =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const kinds = new Map(wanted.map(({ path, kind }) => [path, kind]))
    const leadsToKept = (path: string) => keep.some((kept) => liesIn(kept, path))
    const stays = (folder: string) => folder === "." || kinds.get(folder) === "folder" || leadsToKept(folder)
    for (const { path } of present)
      if (!kinds.has(path) && !leadsToKept(path) && stays(parentFolder(path))) yield* fs.remove(joinPath(top, path))
  })
