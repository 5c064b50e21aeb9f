// Clones a git repository whole or not at all.
import * as Effect from "effect/Effect"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Git } from "../../../services/Git.ts"

/** A clone that is killed leaves nothing under its name, and the next removes the rest. The caller holds a lock. */
export const cloneInto = (url: string, folder: string, options?: { remote?: string; branch?: string }) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const git = yield* Git
    const aside = joinPath(parentFolder(folder), `.${baseName(folder)}.reeve-clone`)
    yield* fs.remove(aside)
    yield* fs.makeFolder(parentFolder(folder))
    yield* Effect.ensuring(
      Effect.andThen(git.clone(url, aside, options), fs.rename(aside, folder)),
      Effect.ignore(fs.remove(aside))
    )
  })
