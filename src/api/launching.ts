// The public functions that enter a context.
import * as Effect from "effect/Effect"
import type { Context } from "../domain/context/context.ts"
import { writeRxt } from "../domain/context/rxt.ts"
import { Refusal } from "../domain/errors/errors.ts"
import { setLiteral } from "../domain/rex/operation.ts"
import { withChanges } from "../domain/text/expand.ts"
import { quoted } from "../domain/text/words.ts"
import type { Running } from "../services/Process.ts"
import { findShell } from "../workflows/launching/launch/findShell.ts"
import { interpretContext } from "../workflows/launching/launch/interpret.ts"
import { type ProgramOptions, runProgram, startProgram } from "../workflows/launching/launch/programInContext.ts"
import { throughPackageCache } from "../workflows/launching/packageCache/useCache.ts"
import type { Services, Site } from "../workflows/site/site.ts"
import { fromWorkingFolder } from "../workflows/support/files/files.ts"
import { replaceFile } from "../workflows/support/files/replace.ts"
import { type ReeveError, type Resolution, withContext } from "./resolution.ts"

type Variables = Readonly<Record<string, string | null>>

export interface EnvironmentOptions {
  /** Changes to the caller's variables, made before the packages' commands. Null removes one. */
  readonly variables?: Variables
  /** Saves the context to this file, and names it in `REZ_RXT_FILE`. */
  readonly contextFile?: string
}

export interface RunOptions {
  readonly folder?: string
  /** Give it this process's terminal, and capture nothing. */
  readonly inherit?: boolean
  /** Add both of its output streams to this file, and capture nothing. */
  readonly log?: string
  /** Changes to the caller's variables, made before the packages' commands. Null removes one. */
  readonly variables?: Variables
  /** Its standard input, whole or piece by piece. */
  readonly input?: string | AsyncIterable<string>
}

export interface StartOptions extends RunOptions {
  /** Let it outlive this process, in a session of its own. Its output is discarded, without `log` or `inherit`. */
  readonly detach?: boolean
}

export interface RunResult {
  readonly status: number
  readonly stdout: string
  readonly stderr: string
  /** The name of the signal that ended it. The status is then 128 plus its number. */
  readonly signal?: string
}

const invalid = (problem: string, hint: string) => new Refusal({ code: "invalid-value", problem, hint })

const withVariables = (site: Site, variables: Variables = {}): Effect.Effect<Site, Refusal> => {
  for (const [name, value] of Object.entries(variables)) {
    if (!/^[^=]+$/.test(name) || name.includes("\0"))
      return invalid(`${quoted(name)} cannot be the name of a variable`, "give a name with no = or NUL in it")
    if (value !== null && (typeof value !== "string" || value.includes("\0")))
      return invalid(`the variable ${name} cannot have that value`, "give a string with no NUL in it, or null")
  }
  return Effect.succeed({
    ...site,
    environment: withChanges(site.environment, variables),
    environChanges: { ...site.environChanges, ...variables }
  })
}

const entering = <A>(
  resolution: Resolution,
  variables: Variables | undefined,
  work: (site: Site, cached: Context, context: Context) => Effect.Effect<A, ReeveError, Services>
) =>
  withContext(resolution, (site, context) =>
    Effect.gen(function* () {
      return yield* work(yield* withVariables(site, variables), yield* throughPackageCache(site, context), context)
    })
  )

const programOptions = (argv: ReadonlyArray<string>, { folder, inherit, log, input }: RunOptions) =>
  Effect.gen(function* () {
    if (!argv[0]) return yield* invalid("no program was named", 'give a list such as ["maya", "-batch"]')
    if (inherit && log) return yield* invalid("output cannot go to both the terminal and a log", "give inherit or log")
    const logged = log ? { log: yield* fromWorkingFolder(log) } : undefined
    return {
      folder: folder ? yield* fromWorkingFolder(folder) : undefined,
      output: inherit ? "terminal" : logged,
      input
    } satisfies ProgramOptions
  })

/** The caller's variables after the packages' commands. What only a shell can do, such as `source()`, is left out. */
export const environmentOf = (
  resolution: Resolution,
  { variables, contextFile }: EnvironmentOptions = {}
): Effect.Effect<Record<string, string>, ReeveError, Services> =>
  entering(resolution, variables, (site, cached, context) =>
    Effect.gen(function* () {
      const file = contextFile && (yield* fromWorkingFolder(contextFile))
      if (file) yield* replaceFile(file, writeRxt(context))
      const first = file ? [setLiteral("REZ_RXT_FILE", file)] : []
      const { interpreter, environ } = yield* interpretContext(site, cached, yield* findShell(site, "bash"), first)
      return withChanges(site.environment, { ...environ, ...interpreter.differences() })
    })
  )

/** Runs a program in the context, with its arguments untouched. Neither a status other than 0 nor a signal is an error. */
export const run = (
  resolution: Resolution,
  argv: ReadonlyArray<string>,
  options: RunOptions = {}
): Effect.Effect<RunResult, ReeveError, Services> =>
  entering(resolution, options.variables, (site, context) =>
    Effect.flatMap(programOptions(argv, options), (how) => runProgram(site, context, argv, how))
  )

/** As `run`, but gives the program as soon as it has started. */
export const start = (
  resolution: Resolution,
  argv: ReadonlyArray<string>,
  options: StartOptions = {}
): Effect.Effect<Running, ReeveError, Services> =>
  entering(resolution, options.variables, (site, context) =>
    Effect.flatMap(programOptions(argv, options), (how) =>
      startProgram(site, context, argv, { ...how, detach: options.detach })
    )
  )
