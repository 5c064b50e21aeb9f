import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import { REEVE_VERSION, REZ_VERSION } from "../domain/release.ts"
import { ownValue } from "../domain/text/expand.ts"
import { quoted } from "../domain/text/words.ts"
import { Output } from "../services/Output.ts"
import type { Python } from "../services/Python.ts"
import type { Services } from "../services/site/site.ts"
import { benchmarkCommand } from "./commands/benchmark.ts"
import { contextCommand } from "./commands/context.ts"
import { envCommand } from "./commands/env.ts"
import { resolveCommand } from "./commands/resolve.ts"
import { shimsCommand } from "./commands/shims.ts"
import { whyCommand } from "./commands/why.ts"
import { commandHelp, overview } from "./help.ts"
import { normalise } from "./normalise.ts"
import { type CommandSpec, type Reportable, UsageError } from "./options.ts"
import { parse } from "./parse.ts"

/** Functions, so that only the invoked command is built. */
export const COMMANDS: Readonly<Record<string, () => CommandSpec>> = {
  env: envCommand,
  resolve: resolveCommand,
  why: whyCommand,
  context: contextCommand,
  benchmark: benchmarkCommand,
  shims: shimsCommand
}

type Base = Exclude<Services, Python>

/** The argument is the descriptor that a package's own `print` goes to. */
export type PythonLayer = (printsTo: 1 | 2) => Layer.Layer<Python, never, Base>

const dispatch = ([name, ...args]: ReadonlyArray<string>, python: PythonLayer): Effect.Effect<void, Reportable, Base> =>
  Effect.gen(function* () {
    const { print } = yield* Output
    if (name === "--version" || name === "-V") return yield* print(`reeve ${REEVE_VERSION} (as rez ${REZ_VERSION})\n`)
    if (name === undefined || name === "--help" || name === "-h") {
      return yield* print(overview(Object.entries(COMMANDS).map(([each, make]) => [each, make()])))
    }
    const spec = ownValue(COMMANDS, name)?.()
    if (!spec) return yield* new UsageError({ problem: `there is no command ${quoted(name)}` })
    const line = yield* normalise(spec, args)
    if (line.wantsHelp) return yield* print(commandHelp(name, spec))
    const invocation = yield* parse(name, spec, line)
    yield* Effect.provide(spec.run(invocation), python(spec.printsData?.(invocation.options) ? 2 : 1))
  })

/** The one place where errors become text. */
const describe = (cause: Cause.Cause<Reportable>, name = ""): { readonly text: string; readonly status: number } => {
  const error = Option.getOrUndefined(Cause.failureOption(cause))
  if (Cause.isInterruptedOnly(cause)) return { text: "", status: 130 }
  if (!error)
    return { text: `error: ${Cause.squash(cause)}\nhint: this is a fault in reeve; please report it\n`, status: 1 }
  const isMisuse = error instanceof UsageError
  const hint = isMisuse ? `see reeve ${Object.hasOwn(COMMANDS, name) ? `${name} ` : ""}--help` : error.hint
  return { text: `error: ${error.message}\n${hint ? `hint: ${hint}\n` : ""}`, status: isMisuse ? 2 : 1 }
}

/** Runs a command line and gives its exit status. */
export const run = (args: ReadonlyArray<string>, python: PythonLayer): Effect.Effect<number, never, Base> =>
  Effect.matchCauseEffect(dispatch(args, python), {
    onSuccess: () => Effect.succeed(0),
    onFailure: (cause) => {
      const { text, status } = describe(cause, args[0])
      return Effect.flatMap(Output, (output) => Effect.as(output.report(text), status))
    }
  })
