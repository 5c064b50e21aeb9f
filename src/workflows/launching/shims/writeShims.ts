import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { quoteLiteral } from "../../../domain/shell/quote.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { fromWorkingFolder } from "../../support/files/files.ts"
import { replaceFile } from "../../support/files/replace.ts"

const HEADER = "#!/bin/bash -p\n# A shim written by `reeve shims`, format 1.\n"

/**
 * `shims` has the first arguments that each gives to reeve, by its name. Nothing is written if that would replace a
 * file which is not a shim. Gives the names.
 */
export const writeShims = (
  folder: string,
  shims: ReadonlyMap<string, string>
): Effect.Effect<Array<string>, FsError | InvalidFile, Fs | Host> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const launcher = quoteLiteral(joinPath((yield* Host).installation, "bin/reeve"))
    const target = yield* fromWorkingFolder(folder)
    const paths = [...shims.keys()].map((name) => joinPath(target, name))
    const existing = yield* fs.readTexts(paths)
    const foreign = paths.find((_, i) => existing[i] !== undefined && !String(existing[i]).startsWith(HEADER))
    if (foreign) {
      return yield* new InvalidFile({
        file: foreign,
        problem: "this is not one of reeve's shims",
        hint: "choose another folder"
      })
    }
    yield* fs.makeFolder(target)
    for (const [name, command] of shims) {
      // The launcher is sourced, which saves starting a second bash.
      yield* replaceFile(joinPath(target, name), `${HEADER}. ${launcher}${command && ` ${command}`} "$@"\n`, {
        executable: true
      })
    }
    return [...shims.keys()]
  })
