import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { linesText } from "../domain/text/words.ts"
import type { FsError } from "./Fs.ts"

/** Text is written as given, with no line end added. */
export class Output extends Context.Tag("reeve/Output")<
  Output,
  {
    /** To standard output, which is for data. */
    readonly print: (text: string) => Effect.Effect<void, FsError>
    /** To standard error, which is for messages. */
    readonly report: (text: string) => Effect.Effect<void>
  }
>() {}

export const print = (text: string): Effect.Effect<void, FsError, Output> =>
  Effect.flatMap(Output, (output) => output.print(text))

export const printLines = (lines: ReadonlyArray<string>): Effect.Effect<void, FsError, Output> =>
  print(linesText(lines))
