// The one place where errors become text, or JSON.
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as FiberRef from "effect/FiberRef"
import * as Option from "effect/Option"
import { PLAIN } from "../domain/text/colour.ts"
import type { Host } from "../services/Host.ts"
import { Output } from "../services/Output.ts"
import { painterFor, settingsInForce } from "../workflows/site/messages.ts"
import { printJson } from "./commands/json.ts"
import type { Reportable } from "./syntax/command.ts"
import { UsageError } from "./syntax/usage.ts"

const INTERRUPTED = 130

const errorOf = (cause: Cause.Cause<Reportable>): Reportable =>
  Option.getOrElse(Cause.failureOption(cause), () => ({
    _tag: "Defect",
    code: "internal",
    message: String(Cause.squash(cause)).split("\n")[0] as string,
    hint: "this is a fault in reeve; please report it"
  }))

/** Gives the exit status. `topic` is the command or the group whose help applies. */
export const report = (
  cause: Cause.Cause<Reportable>,
  topic: string,
  alsoAsJson: boolean
): Effect.Effect<number, never, Host | Output> =>
  Effect.gen(function* () {
    if (Cause.isInterruptedOnly(cause)) return INTERRUPTED
    const error = errorOf(cause)
    const { code, message, status = 1 } = error
    const hint = error instanceof UsageError ? `see ${`reeve ${topic}`.trimEnd()} --help` : error.hint
    const settings = yield* FiberRef.get(settingsInForce)
    const paint = settings ? yield* painterFor(settings, "stderr") : PLAIN
    const text = `error: ${message}\n${hint ? `hint: ${hint}\n` : ""}`
    yield* (yield* Output).report(text.replace(/^.+/, (first) => paint("error", first)))
    if (alsoAsJson) yield* Effect.ignore(printJson({ code, message, hint: hint || null }))
    return status
  })
