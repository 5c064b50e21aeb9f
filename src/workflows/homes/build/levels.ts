import * as Effect from "effect/Effect"
import type { FolderEntry } from "../../../domain/link/tree.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { entriesIn } from "../../support/files/files.ts"
import type { Work } from "../home/home.ts"

const NOT_CONTENT = [".git", ".svn"]

export interface Level {
  readonly folder: string
  readonly names: ReadonlyArray<string>
}

const loneFolder = (entries: ReadonlyArray<FolderEntry>): string | undefined =>
  entries.length === 1 && entries[0]?.kind === "folder" ? entries[0].name : undefined

/** Where a package's own files are sought: its top, and below that while a folder holds only one other. */
export const levelsOf = (folder: string): Work<Array<Level>> =>
  Effect.gen(function* () {
    const entries = (yield* entriesIn(folder)).filter(({ name }) => !NOT_CONTENT.includes(name))
    const lone = loneFolder(entries)
    return [
      { folder, names: entries.map(({ name }) => name) },
      ...(lone ? yield* levelsOf(joinPath(folder, lone)) : [])
    ]
  })

export const findMarker = (levels: ReadonlyArray<Level>, isMarker: string | RegExp): string | undefined =>
  levels
    .flatMap(({ folder, names }) =>
      names
        .filter((name) => (typeof isMarker === "string" ? name === isMarker : isMarker.test(name)))
        .map((name) => joinPath(folder, name))
    )
    .at(0)
