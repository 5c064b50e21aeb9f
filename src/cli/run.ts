import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as FiberRef from "effect/FiberRef"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import { ownValue } from "../domain/collections/records.ts"
import { VERSION_LINE } from "../domain/product/versions.ts"
import { PLAIN } from "../domain/text/colour.ts"
import { quoted } from "../domain/text/words.ts"
import { Output } from "../services/Output.ts"
import { Python } from "../services/Python.ts"
import { painterFor, settingsInForce } from "../workflows/site/messages.ts"
import { isUnreadSetting } from "../workflows/site/settings/loadSite.ts"
import type { Services } from "../workflows/site/site.ts"
import { type Commands, type Reportable, UsageError } from "./syntax/command.ts"
import { commandHelp, overview } from "./syntax/help.ts"
import { normalise } from "./syntax/normalise.ts"
import { parse } from "./syntax/parse.ts"

export type Base = Exclude<Services, Python>

/** The argument is the descriptor that a package's own `print` goes to. */
export type PythonFor<Needs> = (printsTo: 1 | 2) => Effect.Effect<Python["Type"], never, Needs | Scope.Scope>

/** The command's name, which may be two words or name a group of such, and what follows it. */
const splitName = (commands: Commands<unknown>, args: ReadonlyArray<string>): [name: string, rest: Array<string>] => {
  const count = Object.hasOwn(commands, args.slice(0, 2).join(" ")) ? 2 : 1
  return [args.slice(0, count).join(" "), args.slice(count)]
}

const groupOf = <Extra>(commands: Commands<Extra>, name: string) =>
  Object.entries(commands).filter(([each]) => (name === "" ? !each.startsWith("_") : each.startsWith(`${name} `)))

const isHelp = (word: string | undefined): boolean => word === undefined || word === "--help" || word === "-h"

const dispatch = <Extra, Needs>(
  commands: Commands<Extra>,
  args: ReadonlyArray<string>,
  pythonFor: PythonFor<Needs>
): Effect.Effect<void, Reportable, Base | Extra | Needs> =>
  Effect.gen(function* () {
    const { print } = yield* Output
    const [name, rest] = isHelp(args[0]) ? ["", []] : splitName(commands, args)
    if (name === "--version" || name === "-V") return yield* print(`${VERSION_LINE}\n`)
    const spec = ownValue(commands, name)?.()
    if (!spec) {
      const group = groupOf(commands, name)
      if (group.length > 0 && isHelp(rest[0]))
        return yield* print(overview(group.map(([each, make]) => [each, make()])))
      return yield* new UsageError({
        problem: `there is no command ${quoted(group.length > 0 ? `${name} ${rest[0]}` : name)}`
      })
    }
    const line = yield* normalise(spec, rest)
    if (line.wantsHelp) return yield* print(commandHelp(name, spec))
    const invocation = yield* parse(name, spec, line)
    const python = yield* pythonFor(spec.printsData?.(invocation.options) ? 2 : 1)
    yield* Effect.provideService(spec.run(invocation), Python, python)
  }).pipe(Effect.scoped)

/** The one place where errors become text. `topic` is the command or the group whose help applies. */
const describe = (
  cause: Cause.Cause<Reportable>,
  topic: string
): { readonly text: string; readonly status: number } => {
  const thrown = Cause.squash(cause)
  const late = isUnreadSetting(thrown) ? thrown : undefined
  const error: Reportable | undefined = Option.getOrUndefined(Cause.failureOption(cause)) ?? late
  if (Cause.isInterruptedOnly(cause)) return { text: "", status: 130 }
  if (!error)
    return {
      text: `error: ${String(thrown).split("\n")[0]}\nhint: this is a fault in reeve; please report it\n`,
      status: 1
    }
  const hint = error instanceof UsageError ? `see ${`reeve ${topic}`.trimEnd()} --help` : error.hint
  return { text: `error: ${error.message}\n${hint ? `hint: ${hint}\n` : ""}`, status: error.status ?? 1 }
}

/** Runs a command line and gives its exit status. */
export const run = <Extra, Needs>(
  commands: Commands<Extra>,
  args: ReadonlyArray<string>,
  pythonFor: PythonFor<Needs>
): Effect.Effect<number, never, Base | Extra | Needs> =>
  // Masked, so that what could not be undone after a signal is still reported.
  Effect.uninterruptibleMask((interruptibly) =>
    Effect.matchCauseEffect(interruptibly(dispatch(commands, args, pythonFor)), {
      onSuccess: () => Effect.succeed(0),
      onFailure: (cause) => {
        const [name] = splitName(commands, args)
        const { text, status } = describe(
          cause,
          Object.hasOwn(commands, name) || groupOf(commands, name).length > 0 ? name : ""
        )
        return Effect.gen(function* () {
          const settings = yield* FiberRef.get(settingsInForce)
          const paint = settings ? yield* painterFor(settings, "stderr") : PLAIN
          yield* (yield* Output).report(text.replace(/^.+/, (first) => paint("error", first)))
          return status
        })
      }
    })
  )
