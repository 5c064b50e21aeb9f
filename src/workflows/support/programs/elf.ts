// Reading and changing the run paths of programs and libraries, through patchelf.
import * as Effect from "effect/Effect"
import { hasOldRunPath } from "../../../domain/build/dynamicSection.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { isLinkedElf } from "../../../domain/source/relocation.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs, type FsError, type TreeEntry } from "../../../services/Fs.ts"
import { replaceFileWith } from "../files/replace.ts"
import { runAsCaller } from "./programs.ts"

export const linkedFiles = (
  folder: string,
  entries: ReadonlyArray<TreeEntry>
): Effect.Effect<Array<TreeEntry>, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const files = entries.filter(({ kind }) => kind === "file")
    const paths = files.map(({ path }) => joinPath(folder, path))
    const found = yield* fs.readHeads(paths, 18)
    // Reading it again gives the error, if it was no passing one.
    const heads = yield* Effect.forEach(paths, (path, i) => (found[i] ? Effect.succeed(found[i]) : fs.readBytes(path)))
    return files.filter((_, i) => isLinkedElf(heads[i]))
  })

export const patchelf = (args: ReadonlyArray<string>) => runAsCaller(["patchelf", ...args])

/** Through a copy, since the file may be a hard link to its source. */
export const setRunPath = (file: string, mode: number, runPath: string) =>
  replaceFileWith(file, (aside) =>
    Effect.gen(function* () {
      const kind = hasOldRunPath(yield* (yield* Fs).readBytes(file)) ? ["--force-rpath"] : []
      const { status, stderr } = yield* patchelf([...kind, "--set-rpath", runPath, "--output", aside, file])
      if (status !== 0)
        return yield* new Refusal({
          code: "program-failed",
          problem: `patchelf cannot change ${file}: ${stderr.trim()}`,
          hint: "check the file"
        })
      yield* (yield* Fs).setMode(aside, mode)
    })
  )
