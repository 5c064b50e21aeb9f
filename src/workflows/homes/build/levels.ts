import * as Effect from "effect/Effect"
import type { FolderEntry } from "../../../domain/link/tree.ts"
import type { Level } from "../../../domain/source/levels.ts"
import { joinPath } from "../../../domain/text/path.ts"
import type { Fs, FsError } from "../../../services/Fs.ts"
import { entriesIn } from "../../support/files/files.ts"

/** The last three are what a Mac adds to an archive. */
const NOT_CONTENT = /^(?:\.git|\.svn|__MACOSX|\.DS_Store|\._.*)$/

const loneFolder = (entries: ReadonlyArray<FolderEntry>): string | undefined =>
  entries.length === 1 && entries[0]?.kind === "folder" ? entries[0].name : undefined

/** Where a package's own files are sought: its top, and below that while a folder holds only one other. */
export const levelsOf = (folder: string): Effect.Effect<Array<Level>, FsError, Fs> =>
  Effect.gen(function* () {
    const entries = (yield* entriesIn(folder)).filter(({ name }) => !NOT_CONTENT.test(name))
    const lone = loneFolder(entries)
    return [
      { folder, names: entries.map(({ name }) => name) },
      ...(lone ? yield* levelsOf(joinPath(folder, lone)) : [])
    ]
  })
