import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { listed } from "../../domain/text/words.ts"

/** Misuse of the command line, which ends with status 2. */
export class UsageError extends Data.TaggedError("UsageError")<{
  readonly problem: string
  /** What may have been meant. */
  readonly near?: ReadonlyArray<string>
}> {
  readonly code = "usage"
  readonly status = 2
  override get message(): string {
    return this.problem
  }
}

/** Takes the options that exclude each other, by their spellings. */
export const atMostOne = (options: Readonly<Record<string, unknown>>): Effect.Effect<void, UsageError> => {
  const given = Object.keys(options).filter((name) =>
    [options[name]].flat().some((value) => value !== undefined && value !== false)
  )
  return given.length > 1 ? new UsageError({ problem: `${listed(given)} cannot go together` }) : Effect.void
}
