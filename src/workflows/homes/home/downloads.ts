// `packages` may hold anything, so reeve notes each download and mirror that it puts there. Only those are ever removed.
import * as Effect from "effect/Effect"
import { DownloadRecord, FORMAT } from "../../../domain/home/records.ts"
import { hashOf } from "../../../domain/text/hash.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { namesIn, removeUpTo } from "../../support/files/files.ts"
import { type Denials, skipIfDenied } from "./denials.ts"
import { type Home, inHome, withTemporaryPath } from "./home.ts"
import { readState, writeState } from "./state.ts"

const notesFolder = (home: Home): string => inHome(home, "packages", ".fetched")
const noteFile = (home: Home, name: string): string => joinPath(notesFolder(home), `${hashOf(name).slice(0, 16)}.json`)

/** Moves what was fetched to `name`, a path below `packages`. */
export const keepDownload = (home: Home, aside: string, name: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const path = inHome(home, "packages", name)
    yield* writeState(noteFile(home, name), { format: FORMAT, name })
    yield* fs.makeFolder(parentFolder(path))
    yield* fs.rename(aside, path)
  })

export const notedDownloads = (home: Home, denials: Denials) =>
  Effect.gen(function* () {
    const names = yield* skipIfDenied(denials, namesIn(notesFolder(home)))
    const records = yield* Effect.forEach(names?.filter((name) => name.endsWith(".json")) ?? [], (name) =>
      skipIfDenied(denials, readState(DownloadRecord, joinPath(notesFolder(home), name)))
    )
    return records.flatMap((record) => record?.name ?? [])
  })

/** By a rename first, since a part of a mirror would pass for a whole one. */
export const removeDownload = (home: Home, name: string) =>
  Effect.gen(function* () {
    const path = inHome(home, "packages", name)
    const moving = (aside: string) => Effect.flatMap(Fs, (fs) => fs.rename(path, aside))
    yield* withTemporaryPath(home, (aside) =>
      Effect.catchIf(
        moving(aside),
        ({ code }) => code === "ENOENT",
        () => Effect.void
      )
    )
    for (const each of [path, noteFile(home, name)]) yield* removeUpTo(inHome(home, "packages"), each)
  })
