// A command of reeve is a `Command` of @effect/cli, with the facts that its help and the normaliser need.
import * as Command from "@effect/cli/Command"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { Failure } from "../../domain/errors/errors.ts"
import { isVerbose } from "../../workflows/site/messages.ts"
import type { Services } from "../../workflows/site/site.ts"
import type { ArgumentTable, ArgumentValues } from "./argument.ts"
import { flag, type OptionTable, type Values } from "./option.ts"

export interface Reportable extends Failure {
  /** The exit status, if it is not 1. */
  readonly status?: number
}

/** The words for another program. They go around the library, whose time grows with the square of their number. */
export class PassedOn extends Context.Tag("reeve/PassedOn")<PassedOn, ReadonlyArray<string>>() {}

export interface Parsed<Options, Args> {
  readonly options: Values<Options>
  readonly args: ArgumentValues<Args>
}

export interface Invocation<Options, Args> extends Parsed<Options, Args> {
  readonly passedOn: ReadonlyArray<string>
}

interface AddedOptions {
  readonly names: ReadonlyArray<string>
  readonly help: string
}

export type Example = readonly [line: string, purpose: string]

export interface CommandFacts<Options = OptionTable, Args = ArgumentTable> {
  readonly summary: string
  readonly examples: readonly [Example, ...Array<Example>]
  /** The arguments beside the options, for the usage line. */
  readonly usage?: string
  readonly args?: Args
  readonly options?: Options
  /** What follows `--` is passed on. */
  readonly runsProgram?: boolean
  /** An option that it does not have is given to it as an argument. */
  readonly takesUnknown?: boolean
  /** Finds such options that the working folder adds. Their names are not taken for shortened ones of the command. */
  readonly addedOptions?: Effect.Effect<AddedOptions | undefined, Reportable, Services>
  readonly addedNames?: ReadonlyArray<string> | undefined
  /**
   * The first word ends the options, and the words beyond `args` are passed on as they are. Before `tool`, an unknown
   * option ends them too. `requirements` are all arguments, and among them the command's own long options still count.
   */
  readonly passesOn?: "program" | "tool" | "requirements"
  /** It only reads or launches, so a signal may end it at once. Any other command is interrupted, and undoes its work. */
  readonly onlyReads?: boolean
  /** The library takes time over each option, given or not. With this it is shown only those on the line. */
  readonly isHurried?: boolean
  /** Whether standard output carries data, which a package's own `print` must then stay out of. */
  printsData?(options: Values<Options>): boolean
}

/** `Extra` are the services that it needs beyond those of a launch. */
export interface CommandSpec<Options, Args, Extra> extends CommandFacts<Options, Args> {
  run(invocation: Invocation<Options, Args>): Effect.Effect<void, Reportable, Services | Extra>
}

export type ReeveCommand<Extra = never> = Command.Command<
  string,
  Services | PassedOn | Extra,
  Reportable,
  Parsed<OptionTable, ArgumentTable>
> & {
  readonly facts: CommandFacts
  /** The heading that it is listed under. */
  readonly task?: string | undefined
}

/** Functions, so that only the invoked command is built. A name may be two words. */
export type Commands<Extra = never> = Readonly<Record<string, () => ReeveCommand<Extra>>>

export type None = Record<never, never>

export const command = <Options extends OptionTable = None, Args extends ArgumentTable = None, Extra = never>(
  name: string,
  spec: CommandSpec<Options, Args, Extra>
): ReeveCommand<Exclude<Extra, Services>> => {
  const config: { options: OptionTable; args: ArgumentTable } = { options: spec.options ?? {}, args: spec.args ?? {} }
  const made = Command.make(name, config, (parsed) =>
    Effect.flatMap(PassedOn, (passedOn) => spec.run({ ...(parsed as Parsed<Options, Args>), passedOn }))
  )
  return Object.assign(made, { facts: spec }) as ReeveCommand<Exclude<Extra, Services>>
}

/** Each of rez's commands takes -v, and wrapper scripts pass it. This is for those that give it no meaning of their own. */
export const rezCommand = <Options extends OptionTable = None, Args extends ArgumentTable = None, Extra = never>(
  name: string,
  spec: CommandSpec<Options, Args, Extra>
): ReeveCommand<Exclude<Extra, Services>> =>
  command<OptionTable, Args, Extra>(name, {
    ...(spec as CommandSpec<OptionTable, Args, Extra>),
    options: { ...spec.options, verbose: flag("-v --verbose", "Report the files that are read and copied") },
    run: (invocation) => {
      const running = spec.run(invocation as Invocation<Options, Args>)
      return invocation.options.verbose ? Effect.locally(running, isVerbose, true) : running
    }
  })
