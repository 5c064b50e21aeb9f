import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { firstComputedLine } from "../../../domain/python/module.ts"
import { describeMismatch } from "../../../domain/schema/mismatch.ts"
import { decode, type Schema } from "../../../domain/schema/schema.ts"
import { type Fault, type Request, replies } from "../../../domain/worker/protocol.ts"
import { Python, PythonUnavailable } from "../../../services/Python.ts"
import type { Services } from "../site.ts"
import { answerQuery, type QueryScope } from "./answerQuery.ts"

/** The code for whose sake Python is called: a whole file, or a line of one. */
export interface Occasion {
  readonly file: string
  readonly text: string
  readonly line?: number | undefined
}

const HINTS: Record<Fault["kind"], string> = {
  error: "correct the code there",
  stop: "the package refuses this environment; its message says why",
  import: "docs/python.md lists the modules of rez that reeve offers"
}

export const faultIn = (file: string, { problem, line, kind }: Fault, fallbackLine?: number): InvalidFile =>
  new InvalidFile({ file, line: line ?? fallbackLine, problem, hint: HINTS[kind] })

const decoded = <A, I>(schema: Schema.Schema<A, I>, message: unknown): Either.Either<A, PythonUnavailable> =>
  Either.mapLeft(
    decode(schema, message),
    (mismatch) => new PythonUnavailable({ reason: `the worker sent nonsense (${describeMismatch(mismatch)})` })
  )

export const callPython = <A, I>(
  scope: QueryScope,
  request: Request,
  reply: Schema.Schema<A, I>,
  { file, text, line }: Occasion
): Effect.Effect<A, InvalidFile, Services> => {
  const answer = (message: unknown) =>
    Either.match(decoded(replies().query, message), {
      onLeft: ({ reason }) => Effect.succeed({ error: reason }),
      onRight: (query) => answerQuery(scope, query)
    })
  return Effect.flatMap(Python, (python) => python.call(request, answer)).pipe(
    Effect.flatMap((message) => decoded(reply, message)),
    Effect.mapError(
      ({ reason }) =>
        new InvalidFile({
          file,
          line: line ?? firstComputedLine(text),
          problem: `this needs Python, but ${reason}`,
          hint: "put python3 (3.7 or later) on PATH, or name one in REEVE_PYTHON"
        })
    )
  )
}

export type Outcome<A, I> = Schema.Schema<{ readonly fault: Fault } | { readonly result: A }, I>

/** As `callPython`, for a request whose fault is one in the occasion's file. */
export const askPython = <A, I>(
  scope: QueryScope,
  request: Request,
  reply: Outcome<A, I>,
  occasion: Occasion
): Effect.Effect<A, InvalidFile, Services> =>
  Effect.flatMap(callPython(scope, request, reply, occasion), (outcome) =>
    "fault" in outcome ? faultIn(occasion.file, outcome.fault, occasion.line) : Effect.succeed(outcome.result)
  )
