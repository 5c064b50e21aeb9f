// The Python that packages are built for. It need not be the one that reeve's worker runs on.
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { Schema } from "../../../domain/schema/schema.ts"
import { pipLine } from "../../../domain/source/python.ts"
import { Host } from "../../../services/Host.ts"
import { askTarget, printedByPython } from "../../site/python/askTarget.ts"
import { findProgram } from "../../support/programs/programs.ts"

const HINT = "install Python 3.7 or later with pip, or name one in VEE_PYTHON"

export const targetPython = Effect.gen(function* () {
  const name = ((yield* Host).environment.VEE_PYTHON || "python3").replace(/^(?=\d+(?:\.\d+)?$)/, "python")
  return (
    (yield* findProgram(name)) ??
    (yield* new Refusal({ code: "program-not-found", problem: `${name} was not found`, hint: HINT }))
  )
})

const target = Effect.zipWith(targetPython, Host, (program, { environment }) => ({
  program,
  environment,
  hint: HINT
}))

/** Such as `3.11`. */
export const targetPythonVersion = Effect.flatMap(target, (python) =>
  printedByPython(python, ["-S", "-c", "import sys; print('%d.%d' % sys.version_info[:2])"])
)

export const askTargetPython = <A, I>(question: ReadonlyArray<string>, answer: Schema.Schema<A, I>) =>
  Effect.flatMap(target, (python) => askTarget(python, question, answer))

export const pipCommand = (args: ReadonlyArray<string>) => Effect.map(targetPython, (python) => pipLine(python, args))
