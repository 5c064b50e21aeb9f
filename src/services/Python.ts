import * as Context from "effect/Context"
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import type { QueryAnswer, Request } from "../domain/worker/protocol.ts"

/** The worker could not start, or ended early. A fault in the code that it runs is part of its reply instead. */
export class PythonUnavailable extends Data.TaggedError("PythonUnavailable")<{ readonly reason: string }> {
  readonly code = "python-unavailable"
}

/** The one CPython worker of a run, which starts when it is first needed. */
export class Python extends Context.Tag("reeve/Python")<
  Python,
  {
    /** Starts the worker without waiting for it. */
    readonly warmUp: Effect.Effect<void>
    /** Gives the worker's reply, undecoded. `answer` serves its queries meanwhile, and may itself `call`. */
    readonly call: <R>(
      request: Request,
      answer: (query: unknown) => Effect.Effect<QueryAnswer, never, R>
    ) => Effect.Effect<unknown, PythonUnavailable, R>
  }
>() {}
