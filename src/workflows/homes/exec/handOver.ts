import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { isMangled } from "../../../domain/shell/shell.ts"
import { Process } from "../../../services/Process.ts"
import { fromWorkingFolder, isReachable } from "../../support/files/files.ts"
import { findProgram } from "../../support/programs/programs.ts"

export class ProgramNotFound extends Data.TaggedError("ProgramNotFound")<{ readonly program: string }> {
  readonly code = "program-not-found"
  readonly status = 127
  readonly hint = "check its name, and that the environment has it in bin"
  override get message(): string {
    return `there is no program ${this.program}`
  }
}

/** The program takes the caller's process. `argv` must end as the caller's own arguments do. */
export const handOverTo = (
  [program = "", ...args]: ReadonlyArray<string>,
  environ: Readonly<Record<string, string>> = {}
) =>
  Effect.gen(function* () {
    if (
      !(yield* findProgram(program, [], environ.PATH)) &&
      !(program.includes("/") && (yield* isReachable(yield* fromWorkingFolder(program))))
    ) {
      return yield* new ProgramNotFound({ program })
    }
    // Node cannot hold bytes that are not UTF-8, so the launcher passes those arguments on itself.
    const intact = args.findIndex(isMangled)
    const argv = [program, ...(intact < 0 ? args : args.slice(0, intact))]
    yield* (yield* Process).handOver({ argv, environ, forwarded: args.length + 1 - argv.length })
  })
