import * as Effect from "effect/Effect"
import { isOwnToProcess } from "../../domain/engine/served.ts"
import { Refusal } from "../../domain/errors/errors.ts"
import { Fs } from "../../services/Fs.ts"
import { userPath } from "../../workflows/support/files/files.ts"

/** The absolute path of a file that is read again for each view. Waiting on a pipe would stop the whole server. */
export const lastingFile = (path: string) =>
  Effect.gen(function* () {
    const file = yield* userPath(path)
    const [stat] = yield* (yield* Fs).statAll([file])
    if (path !== "-" && !isOwnToProcess(file) && (!stat || stat.kind === "file")) return file
    return yield* new Refusal({
      code: "invalid-value",
      problem: `${path} is not a regular file`,
      hint: "give the path of a file; reeve env REQUEST -o FILE saves a context"
    })
  })
