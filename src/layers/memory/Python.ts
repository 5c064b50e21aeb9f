import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { Query, QueryAnswer, Request } from "../../domain/worker/protocol.ts"
import { Python, PythonUnavailable } from "../../services/Python.ts"

/** Stands in for the worker on one request: yields its queries, and returns its reply. */
export type FakeWorker = (request: Request) => Generator<Query, unknown, QueryAnswer>

/** With no `worker`, a machine that has no Python. */
export const PythonMemory = (worker?: FakeWorker): Layer.Layer<Python> =>
  Layer.succeed(Python, {
    warmUp: Effect.void,
    call: (request, answer) =>
      Effect.gen(function* () {
        if (!worker) return yield* new PythonUnavailable({ reason: "python3 is not on PATH" })
        const conversation = worker(request)
        let step = conversation.next()
        while (!step.done) step = conversation.next(yield* answer(step.value))
        return step.value
      })
  })
