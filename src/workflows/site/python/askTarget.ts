import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal } from "../../../domain/errors/errors.ts"
import { decodeJson, type Schema } from "../../../domain/schema/schema.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Host } from "../../../services/Host.ts"
import { Process } from "../../../services/Process.ts"

export interface Target {
  readonly program: string
  readonly environment: Environment
  /** For when it fails. */
  readonly hint: string
}

/** What a Python other than the worker prints for these arguments. */
export const printedByPython = ({ program, environment, hint }: Target, args: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const { status, stdout, stderr } = yield* (yield* Process).run([program, ...args], { environment })
    if (status === 0) return stdout.trim()
    return yield* new Refusal({
      code: "program-failed",
      problem: `${program} failed: ${stderr.trim().split("\n").at(-1)}`,
      hint
    })
  })

/** Puts a question to runtime/python/target.py. */
export const askTarget = <A, I>(target: Target, question: ReadonlyArray<string>, answer: Schema.Schema<A, I>) =>
  Effect.gen(function* () {
    const script = joinPath((yield* Host).installation, "runtime/python/target.py")
    return yield* Either.mapLeft(
      decodeJson(answer, yield* printedByPython(target, [script, ...question])),
      ({ problem }) =>
        new Refusal({ code: "program-failed", problem: `Python's answer is ${problem}`, hint: target.hint })
    )
  })
