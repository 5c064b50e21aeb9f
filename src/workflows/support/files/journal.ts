// The journal of a change to a folder, and the way back that it gives.
//
// A journal is a hidden folder that holds `record.json`, the old files in `old`, and any new ones in `new`. While the
// record is there the change can be undone, by this process or by a later one. Undoing it can itself be cut short and
// begun again. The change stands once the record has gone, or once the file that `last` names has been renamed away.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { type JournalRecord, recordSchema } from "../../../domain/journal/record.ts"
import { decodeJson } from "../../../domain/schema/schema.ts"
import { absolutePath, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { exists, linkTargetOf, readTextIfThere, statOf } from "./files.ts"
import { entriesBelow, isAmong, moveEntries, openFolders, removeUnwanted, setFolderModes } from "./moveTree.ts"
import { putFile, setModeOfNew } from "./replace.ts"

export interface Changeable<E = never, R = never> {
  readonly folder: string
  /** A hidden path outside the folder and on its file system, which is the same for every change to it. */
  readonly journal: string
  readonly about?: JournalRecord["about"]
  /** Asked before a change is undone: the paths below the folder that are someone else's by then. */
  readonly others?: Effect.Effect<ReadonlyArray<string>, E, R>
}

export const inJournal = (journal: string, name: "record.json" | "old" | "new" | "last"): string =>
  joinPath(journal, name)

/** Anyone who may write to the folder must be able to undo the change. */
export const READABLE_BY_ALL = 0o444

export const writeJournal = (journal: string, record: JournalRecord): Effect.Effect<void, FsError, Fs> =>
  putFile(inJournal(journal, "record.json"), JSON.stringify(record), READABLE_BY_ALL)

/** Undefined when there is nothing to undo. */
export const readJournal = (journal: string): Effect.Effect<JournalRecord | undefined, FsError | InvalidFile, Fs> =>
  Effect.gen(function* () {
    const file = inJournal(journal, "record.json")
    const text = yield* readTextIfThere(file)
    if (text === undefined) return undefined
    return yield* Either.mapLeft(
      decodeJson(recordSchema(), text),
      () =>
        new InvalidFile({
          file,
          problem: "this record of an unfinished change is damaged, or a later reeve wrote it",
          hint: `take what you need from ${inJournal(journal, "old")}, and remove ${journal}`
        })
    )
  })

/** Once the record has gone, the rest is litter that a later command can remove as well. */
export const closeJournal = (journal: string): Effect.Effect<void, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.andThen(fs.remove(inJournal(journal, "record.json")), Effect.ignore(fs.remove(journal)))
  )

/** Gives whether the change stands. If not, it no longer can. */
export const isCommitted = (journal: string): Effect.Effect<boolean, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const named = yield* readTextIfThere(inJournal(journal, "last"))
    if (named === undefined) return false
    const pending = absolutePath(parentFolder(journal), named)
    if (!(yield* exists(pending))) return true
    yield* fs.remove(inJournal(journal, "last"))
    yield* fs.remove(pending)
    return false
  })

type Before = NonNullable<JournalRecord["before"]>

const restoreEntries = (folder: string, old: string, before: Before, keep: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    yield* fs.makeFolder(folder)
    const mode = (yield* statOf(folder))?.mode ?? 0
    if ((mode & 0o700) !== 0o700) yield* setModeOfNew(folder, mode | 0o700)
    const present = yield* entriesBelow(folder, keep)
    yield* openFolders(folder, present)
    // Removing comes first, as the disk may be full.
    yield* removeUnwanted(folder, present, before.entries, keep)
    const stampOf = ({ path, mode, size, modified, changed }: Before["entries"][number]) =>
      [path, mode, size, modified, changed].join(" ")
    const stamps = new Set(present.map(stampOf))
    // A file that was not touched stays, and so keeps its owner.
    const intact = new Set(before.entries.flatMap((entry) => (stamps.has(stampOf(entry)) ? [entry.path] : [])))
    const saved = before.entries.length > 0 ? yield* entriesBelow(old, keep) : []
    yield* moveEntries(
      old,
      saved.filter(({ path }) => !intact.has(path)),
      folder,
      present
    )
    yield* setFolderModes(folder, before.entries, keep)
    if ((yield* statOf(folder))?.mode !== before.mode) yield* setModeOfNew(folder, before.mode)
  })

/** Puts `folder` back as the record has it. `others` are paths below it that have become someone else's meanwhile. */
const undo = (
  folder: string,
  journal: string,
  { missing, link, before }: JournalRecord,
  others: ReadonlyArray<string>
): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const linkNow = yield* linkTargetOf(folder)
    if (link !== undefined) {
      if (linkNow !== link) yield* Effect.andThen(fs.remove(folder), fs.makeLinks([[folder, link]]))
      return
    }
    if (before) {
      // A build may have put a link to its sources in the folder's place.
      if (linkNow !== undefined) yield* fs.remove(folder)
      const keep = [...before.keep, ...others.filter((path) => !isAmong(path, before.keep))]
      yield* restoreEntries(folder, inJournal(journal, "old"), before, keep)
    }
    for (let level = 0, made = folder; level < missing; level++, made = parentFolder(made))
      yield* fs.removeIfEmpty(made)
  })

/** Undoes a change that was cut short, or tidies up after one that stands. Gives whether it undid one. */
export const recoverFolder = <E = never, R = never>({
  folder,
  journal,
  others
}: Changeable<E, R>): Effect.Effect<boolean, E | FsError | InvalidFile, R | Fs> =>
  Effect.gen(function* () {
    const record = yield* readJournal(journal)
    const isUnfinished = record !== undefined && !(yield* isCommitted(journal))
    if (isUnfinished) yield* undo(folder, journal, record, record.before && others ? yield* others : [])
    yield* closeJournal(journal)
    return isUnfinished
  }).pipe(Effect.uninterruptible)
