// The Python that packages are built for. It need not be the one that reeve's worker runs on.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal } from "../../domain/errors.ts"
import { decodeJson, type Schema } from "../../domain/schema.ts"
import { pipLine } from "../../domain/source/python.ts"
import { joinPath } from "../../domain/text/path.ts"
import { findProgram } from "../files/files.ts"
import { Host } from "../Host.ts"
import type { Work } from "../home/home.ts"
import { Process } from "../Process.ts"

const HINT = "install Python 3.7 or later with pip, or name one in VEE_PYTHON"

export const targetPython: Work<string> = Effect.gen(function* () {
  const name = ((yield* Host).environment.VEE_PYTHON || "python3").replace(/^(?=\d+(?:\.\d+)?$)/, "python")
  return (yield* findProgram(name)) ?? (yield* new Refusal({ problem: `${name} was not found`, hint: HINT }))
})

const printedBy = (args: ReadonlyArray<string>): Work<string> =>
  Effect.gen(function* () {
    const python = yield* targetPython
    const { status, stdout, stderr } = yield* (yield* Process).run([python, ...args], {
      environment: (yield* Host).environment
    })
    return status === 0
      ? stdout.trim()
      : yield* new Refusal({ problem: `${python} failed: ${stderr.trim().split("\n").at(-1)}`, hint: HINT })
  })

/** Such as `3.11`. */
export const targetPythonVersion: Work<string> = printedBy([
  "-S",
  "-c",
  "import sys; print('%d.%d' % sys.version_info[:2])"
])

/** Puts a question to runtime/python/target.py. */
export const askTargetPython = <A, I>(question: ReadonlyArray<string>, answer: Schema.Schema<A, I>): Work<A> =>
  Effect.gen(function* () {
    const text = yield* printedBy([joinPath((yield* Host).installation, "runtime/python/target.py"), ...question])
    return yield* Either.mapLeft(
      decodeJson(answer, text),
      ({ problem }) => new Refusal({ problem: `Python's answer is ${problem}`, hint: HINT })
    )
  })

export const pipCommand = (args: ReadonlyArray<string>): Work<Array<string>> =>
  Effect.map(targetPython, (python) => pipLine(python, args))
