// Replacing what a folder holds, with a way back. Every command that does so does it here.
//
// After a failure or an interruption the folder is as it was, and after `kill -9` `recoverFolder` makes it so. The folder
// itself is never swapped: it may hold what belongs to others, and a program may be reading it. Callers hold a lock.
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { JournalRecord } from "../../../domain/journal/record.ts"
import { joinPath, liesIn, parentFolder, relativePath } from "../../../domain/text/path.ts"
import { Fs, type FsError, type TreeEntry } from "../../../services/Fs.ts"
import { Output } from "../../../services/Output.ts"
import { exists, linkTargetOf, namesIn, realPathOf, statOf } from "./files.ts"
import {
  type Changeable,
  closeJournal,
  inJournal,
  isCommitted,
  READABLE_BY_ALL,
  recoverFolder,
  writeJournal
} from "./journal.ts"
import { entriesBelow, isAmong, moveEntries, openFolders, removeUnwanted, setFolderModes } from "./moveTree.ts"
import { asideOf, makeFolderLike, putFile, SETGID, setModeOfNew, takeAfter } from "./replace.ts"

export interface BothTrees {
  /** The folder that holds `fresh`. */
  readonly stage: string
  readonly fresh: ReadonlyArray<TreeEntry>
  readonly old: ReadonlyArray<TreeEntry>
}

export interface Replacing<E, R> {
  /** Paths below the folder that stay as they are. */
  readonly keep?: ReadonlyArray<string>
  /** Whether what the new contents lack stays too. */
  readonly merge?: boolean
  /** May refuse, having seen both trees. */
  readonly check?: (trees: BothTrees) => Effect.Effect<void, E, R>
}

/** The steps of one change. It takes one of the first three, and may end with the last. */
export interface FolderChange {
  /** Has `fill` make the new contents in an empty folder, and moves them in. */
  readonly replace: <E, R, E2 = never, R2 = never>(
    fill: (stage: string) => Effect.Effect<unknown, E, R>,
    options?: Replacing<E2, R2>
  ) => Effect.Effect<void, E | E2 | FsError | Refusal, R | R2 | Fs>
  /** Saves a copy, after which the folder may be written in, except at the paths `keep`. Gives what it holds. */
  readonly open: (keep?: ReadonlyArray<string>) => Effect.Effect<ReadonlyArray<TreeEntry>, FsError, Fs>
  /** As `open`, but leaves the folder empty. */
  readonly clear: (keep?: ReadonlyArray<string>) => Effect.Effect<void, FsError, Fs>
  /** Replaces a file, never through a link, and by the same rename makes the change stand. */
  readonly commitWith: (file: string, text: string, mode?: number) => Effect.Effect<void, FsError, Fs>
}

/** Gives the first record, in a new journal that is no more open to others than the folder or its parent is. */
const begin = ({ folder, journal, about = {} }: Changeable<unknown, unknown>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    // Only litter that this user cannot remove is still there.
    if (yield* exists(journal)) yield* fs.rename(journal, yield* asideOf(journal))
    const link = yield* linkTargetOf(folder)
    let missing = 0
    let nearest = folder
    for (; link === undefined && nearest !== "/" && !(yield* exists(nearest)); nearest = parentFolder(nearest))
      missing++
    yield* makeFolderLike(journal, nearest)
    const record: JournalRecord = { format: 1, about, missing, link }
    yield* writeJournal(journal, record)
    return { record, nearest }
  })

/** Writing through a link would change another folder, so the link gives way to a folder of links. */
export const unfoldLink = (folder: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const target = yield* realPathOf(folder)
    const names = yield* namesIn(folder)
    yield* fs.remove(folder)
    yield* fs.makeFolder(folder)
    yield* fs.makeLinks(names.map((name) => [joinPath(folder, name), joinPath(target, name)]))
  })

const stepsOf = (folder: string, journal: string, record: JournalRecord, nearest: string): FolderChange => {
  const present = (keep: ReadonlyArray<string>) =>
    Effect.gen(function* () {
      if (record.link !== undefined) yield* unfoldLink(folder)
      yield* (yield* Fs).makeFolder(folder)
      return yield* entriesBelow(folder, keep)
    })

  /** Hard links will do for files that are replaced but never written to. */
  const save = (entries: ReadonlyArray<TreeEntry>, keep: ReadonlyArray<string>, hardLink: boolean) =>
    Effect.gen(function* () {
      const old = inJournal(journal, "old")
      if (entries.length > 0) {
        yield* makeFolderLike(old, folder)
        yield* (yield* Fs).copyTree(folder, old, { leaveOut: keep, hardLink })
      }
      const mode = (yield* statOf(folder))?.mode ?? 0o755
      yield* writeJournal(journal, { ...record, before: { mode, keep, entries } })
    })

  /** New files take the group that they would have taken in the folder itself. */
  const makeStage = (stage: string) =>
    Effect.gen(function* () {
      yield* (yield* Fs).makeFolder(stage)
      const like = yield* statOf(nearest)
      if (like && like.mode & SETGID) yield* takeAfter(stage, { ...like, owner: -1 }, like.mode | 0o700)
    })

  return {
    replace: (fill, { keep = [], merge, check } = {}) =>
      Effect.gen(function* () {
        const stage = inJournal(journal, "new")
        yield* makeStage(stage)
        yield* fill(stage)
        const fresh = yield* entriesBelow(stage, [])
        const clash = fresh.find(
          ({ path, kind }) => isAmong(path, keep) || (kind !== "folder" && keep.some((kept) => liesIn(kept, path)))
        )
        if (clash)
          return yield* new Refusal({
            code: "would-lose-files",
            problem: `the new ${clash.path} would replace ${joinPath(folder, clash.path)}, which is another's`,
            hint: "rename or remove one of the two"
          })
        const old = yield* present(keep)
        if (check) yield* check({ stage, fresh, old })
        yield* save(old, keep, true)
        yield* openFolders(stage, fresh)
        yield* openFolders(folder, old)
        yield* moveEntries(stage, fresh, folder, old)
        if (!merge) yield* removeUnwanted(folder, old, fresh, keep)
        const shared = old.filter(({ path }) => merge || keep.some((kept) => liesIn(kept, path)))
        yield* setFolderModes(folder, [...fresh, ...shared], keep)
      }),
    open: (keep = []) => Effect.tap(present(keep), (old) => save(old, keep, false)),
    clear: (keep = []) =>
      Effect.gen(function* () {
        const old = yield* present(keep)
        yield* save(old, keep, true)
        yield* openFolders(folder, old)
        yield* removeUnwanted(folder, old, [], keep)
      }),
    commitWith: (file, text, mode) =>
      Effect.gen(function* () {
        const fs = yield* Fs
        const pending = yield* asideOf(file)
        yield* Effect.gen(function* () {
          yield* fs.writeText(pending, text)
          if (mode !== undefined) yield* setModeOfNew(pending, mode)
          yield* putFile(inJournal(journal, "last"), relativePath(parentFolder(journal), pending), READABLE_BY_ALL)
        }).pipe(Effect.onError(() => Effect.ignore(fs.remove(pending))))
        yield* fs.rename(pending, file)
      }).pipe(Effect.uninterruptible)
  }
}

/** Does `work` as one change, after undoing any earlier one that was cut short. */
export const changeFolder = <A, E, R, E2 = never, R2 = never>(
  changeable: Changeable<E2, R2>,
  work: (change: FolderChange) => Effect.Effect<A, E, R>
): Effect.Effect<A, E | E2 | FsError | InvalidFile, R | R2 | Fs | Output> =>
  Effect.uninterruptibleMask((interruptibly) =>
    Effect.gen(function* () {
      const { folder, journal } = changeable
      const output = yield* Output
      yield* recoverFolder(changeable)
      const attempt = Effect.gen(function* () {
        const { record, nearest } = yield* begin(changeable)
        const result = yield* interruptibly(work(stepsOf(folder, journal, record, nearest)))
        // A change that a rename has committed stands even if its record cannot be removed.
        yield* Effect.catchAll(closeJournal(journal), (error) =>
          Effect.flatMap(isCommitted(journal), (stands) => (stands ? Effect.void : error))
        )
        return result
      })
      const exit = yield* Effect.exit(attempt)
      if (Exit.isFailure(exit))
        yield* Effect.catchAll(recoverFolder(changeable), (error) =>
          output.report(
            `warning: ${folder} may not be as it was: ${(error as Error).message}\n` +
              `hint: the next command that writes there restores it from ${journal}\n`
          )
        )
      return yield* exit
    })
  )
