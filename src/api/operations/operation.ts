// An operation of `reeve serve` decodes its parameters, calls the workflows that the commands call, and gives JSON.
// The server remembers nothing for a client: each request carries all that it is about.
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type * as Scope from "effect/Scope"
import { type Failure, Refusal } from "../../domain/errors/errors.ts"
import { describeMismatch } from "../../domain/schema/mismatch.ts"
import { decode, type Schema } from "../../domain/schema/schema.ts"
import type { HomeServices } from "../../workflows/homes/home/home.ts"
import type { Site } from "../../workflows/site/site.ts"

export interface Call {
  /** The caller's settings, with its overrides. */
  readonly site: Site
  /** Runs a function that the client passed with this request. If that raises, the client raises the same in the end. */
  readonly callBack: (name: string, ...args: ReadonlyArray<unknown>) => Effect.Effect<unknown, Refusal>
}

type Outcome = Effect.Effect<unknown, Failure, HomeServices | Scope.Scope>

export type Operation = (params: unknown, call: Call) => Outcome

/** The schema is a function, so that it is built only when its operation is called. */
export const operation = <A, I>(
  schema: () => Schema.Schema<A, I>,
  run: (params: A, call: Call) => Outcome
): Operation => {
  let built: Schema.Schema<A, I> | undefined
  return (params, call) => {
    built ??= schema()
    return Either.match(decode(built, params), {
      onLeft: (mismatch) =>
        new Refusal({ code: "invalid-value", problem: describeMismatch(mismatch), hint: "check the call's arguments" }),
      onRight: (decoded) => run(decoded, call)
    })
  }
}

/** A failure, with the class of `rez.exceptions` that a Python client is to raise for it. */
export class Raised extends Data.TaggedError("Raised")<{ readonly exception: string; readonly failure: Failure }> {}

/** A class that an inner step has chosen stays. */
export const raising = (exception: string) =>
  Effect.mapError((failure: Failure) => (failure instanceof Raised ? failure : new Raised({ exception, failure })))
