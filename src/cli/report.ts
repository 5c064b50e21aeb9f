// The one place where errors become text, or JSON.
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as FiberRef from "effect/FiberRef"
import * as Inspectable from "effect/Inspectable"
import * as Option from "effect/Option"
import { PLAIN } from "../domain/text/colour.ts"
import { withoutSecrets } from "../domain/text/credentials.ts"
import { linesText, listed } from "../domain/text/words.ts"
import { Host } from "../services/Host.ts"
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

export interface Reporting {
  /** The command or the group whose help applies. */
  readonly topic: string
  readonly alsoAsJson: boolean
  readonly debug: boolean
}

const hintOf = (error: Reportable, topic: string): string | undefined => {
  if (!(error instanceof UsageError)) return error.hint
  return error.near?.length ? `did you mean ${listed(error.near, "or")}?` : `see ${`reeve ${topic}`.trimEnd()} --help`
}

const detailsOf = (cause: Cause.Cause<Reportable>): string => {
  const thrown = Cause.squash(cause)
  const facts = Inspectable.stringifyCircular({ ...(thrown as object) })
  const frames = (thrown instanceof Error ? (thrown.stack ?? "") : "")
    .split("\n")
    .filter((line) => /^\s+at /.test(line))
  return withoutSecrets(linesText([`debug: ${facts}`, ...frames]))
}

/** Gives the exit status. */
export const report = (
  cause: Cause.Cause<Reportable>,
  { topic, alsoAsJson, debug }: Reporting
): Effect.Effect<number, never, Host | Output> =>
  Effect.gen(function* () {
    if (Cause.isInterruptedOnly(cause)) return INTERRUPTED
    const error = errorOf(cause)
    const { code, message, status = 1 } = error
    const hint = hintOf(error, topic)
    const settings = yield* FiberRef.get(settingsInForce)
    const paint = settings ? yield* painterFor(settings, "stderr") : PLAIN
    const text = `error: ${message}\n${hint ? `hint: ${hint}\n` : ""}`
    yield* (yield* Output).report(text.replace(/^.+/, (first) => paint("error", first)))
    if (debug || /^(?:1|t|true|on|y|yes)$/i.test((yield* Host).environment.REZ_DEBUG ?? ""))
      yield* (yield* Output).report(detailsOf(cause))
    if (alsoAsJson) yield* Effect.ignore(printJson({ code, message, hint: hint || null }))
    return status
  })
