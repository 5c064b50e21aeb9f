// A command's options as data. The normaliser, the @effect/cli command and the help text are all made from it.
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { Failure } from "../../domain/errors/errors.ts"
import { listed } from "../../domain/text/words.ts"
import type { Services } from "../../workflows/site/site.ts"

/** Misuse of the command line, which ends with status 2. */
export class UsageError extends Data.TaggedError("UsageError")<{ readonly problem: string }> {
  readonly code = "usage"
  readonly status = 2
  override get message(): string {
    return this.problem
  }
}

interface Kinds {
  flag: boolean
  count: number
  value: string | undefined
  number: number | undefined
  /** Takes every word up to the next option. */
  list: ReadonlyArray<string>
  /** Takes all that follows. */
  rest: ReadonlyArray<string>
  /** Takes two words. Empty when it is not given. */
  pair: ReadonlyArray<string>
  /** Takes one word each time it is given. */
  each: ReadonlyArray<string>
}

export interface OptionSpec<Kind extends keyof Kinds = keyof Kinds> {
  readonly kind: Kind
  /** Every spelling, with its dashes. */
  readonly names: ReadonlyArray<string>
  readonly placeholder?: string
  readonly choices?: ReadonlyArray<string>
  readonly help: string
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>

export type Values<Specs extends OptionSpecs> = { readonly [Key in keyof Specs]: Kinds[Specs[Key]["kind"]] }

/** `spelling` is the names, then a placeholder if the option takes a value: `-t --time TIME`. */
export const option = <Kind extends keyof Kinds>(
  kind: Kind,
  spelling: string,
  help: string,
  choices?: ReadonlyArray<string>
): OptionSpec<Kind> => {
  const words = spelling.split(" ")
  return {
    kind,
    names: words.filter((word) => word.startsWith("-")),
    placeholder: words.filter((word) => !word.startsWith("-")).join(" ") || undefined,
    choices,
    help
  }
}

export interface Invocation<Specs extends OptionSpecs> {
  readonly options: Values<Specs>
  readonly words: ReadonlyArray<string>
  /** What follows `--`, for a command that `runsProgram`. */
  readonly program: ReadonlyArray<string> | undefined
}

export interface Reportable extends Failure {
  /** The exit status, if it is not 1. */
  readonly status?: number
}

/** `Extra` are the services that it needs beyond those of a launch. */
export interface CommandSpec<Extra = never, Specs extends OptionSpecs = OptionSpecs> {
  readonly summary: string
  /** The arguments beside the options, for the usage line. */
  readonly usage: string
  readonly words: { readonly least: number; readonly most: number }
  readonly options: Specs
  readonly runsProgram?: boolean
  /** An option that it does not have is given to it as a word. */
  readonly takesUnknown?: boolean
  /**
   * The first word ends the options, and it and the rest are passed on as they are. Before `tool`, an unknown option
   * does so too. Among `requirements`, the command's own long options still count.
   */
  readonly passesOn?: "program" | "tool" | "requirements"
  /** Whether standard output carries data, which a package's own `print` must then stay out of. */
  printsData?(options: Values<Specs>): boolean
  run(invocation: Invocation<Specs>): Effect.Effect<void, Reportable, Services | Extra>
}

export const command = <const Specs extends OptionSpecs, Extra = never>(
  spec: CommandSpec<NoInfer<Extra>, Specs>
): CommandSpec<Extra> => spec as CommandSpec<Extra>

/** Functions, so that only the invoked command is built. A name may be two words. */
export type Commands<Extra = never> = Readonly<Record<string, () => CommandSpec<Extra>>>

export const ANY_NUMBER = { least: 0, most: Infinity }

export const NO_WORDS = { usage: "", words: { least: 0, most: 0 } }

/** Takes the options that exclude each other, by their spellings. */
export const atMostOne = (options: Readonly<Record<string, unknown>>): Effect.Effect<void, UsageError> => {
  const given = Object.keys(options).filter((name) =>
    [options[name]].flat().some((value) => value !== undefined && value !== false)
  )
  return given.length > 1 ? new UsageError({ problem: `${listed(given)} cannot go together` }) : Effect.void
}
