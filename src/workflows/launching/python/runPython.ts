import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Host } from "../../../services/Host.ts"
import { Process } from "../../../services/Process.ts"
import { findProgram } from "../../support/programs/programs.ts"

/** The Python for programs that import `rez`. A context's PATH may have none, so the system's folders come after it. */
export const findHostPython = Effect.gen(function* () {
  const { environment } = yield* Host
  const name = environment.REEVE_PYTHON || "python3"
  const program = yield* findProgram(name, [], `${environment.PATH ?? ""}:/usr/local/bin:/usr/bin:/bin`)
  if (program) return program
  return yield* new Refusal({
    code: "program-not-found",
    problem: `${name} was not found`,
    hint: "put python3 (3.7 or later) on PATH, or name one in REEVE_PYTHON"
  })
})

/** The command line of a Python in which `rez` imports. The interpreter's own arguments follow it. */
export const pythonWithRez = Effect.gen(function* () {
  const { installation, cacheFolder } = yield* Host
  return [yield* findHostPython, "-I", joinPath(installation, "runtime/python/enter.py"), cacheFolder]
})

export const runPython = (args: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    yield* (yield* Process).handOver({ argv: yield* pythonWithRez, environ: {}, forwarded: args.length })
  })
