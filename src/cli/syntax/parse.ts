import * as CliConfig from "@effect/cli/CliConfig"
import * as Command from "@effect/cli/CommandDescriptor"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import { type CommandSpec, type Invocation, type OptionSpec, type OptionSpecs, UsageError } from "./command.ts"
import type { Normalised } from "./normalise.ts"

// Every value is given this prefix, so that @effect/cli never takes one for an option of its own.
const MARK = ":"

const optionsFor = (key: string, { kind }: OptionSpec): Options.Options<unknown> =>
  Options.map(Options.repeated(Options.text(`use-${key}`)), (marked) => {
    const values = marked.map((value) => value.slice(MARK.length))
    const last = values.at(-1)
    return {
      flag: last !== undefined,
      count: values.length,
      value: last,
      number: last && Number(last),
      list: values,
      pair: values.slice(-2),
      rest: values,
      each: values
    }[kind]
  })

const UNUSED = { flag: false, count: 0, value: undefined, number: undefined, list: [], pair: [], rest: [], each: [] }

/** Gives the canonical form of a command line to the @effect/cli command that is derived from `spec`. */
export const parse = (
  name: string,
  spec: CommandSpec<unknown>,
  line: Normalised
): Effect.Effect<Invocation<OptionSpecs>, UsageError> => {
  // Each option of a command adds to the time of every launch, so only those on the line are built.
  const used = Object.entries(spec.options).filter(([key]) => line.options.some(([given]) => given === key))
  const built = Object.fromEntries(used.map(([key, option]) => [key, optionsFor(key, option)]))
  const options = used.length > 0 ? Options.all(built) : Options.map(Options.none, () => ({}))
  const canonical = [name, ...line.options.flatMap(([key, value]) => [`--use-${key}`, MARK + value])]
  const config = CliConfig.make({ isCaseSensitive: true, finalCheckBuiltIn: false })
  const parsed = Command.parse(Command.make(name, options), canonical, config)
  // Only file, path and prompt options use the platform's services, and no command has those.
  return Effect.matchEffect(parsed as Effect.Effect<Effect.Effect.Success<typeof parsed>, unknown>, {
    onFailure: () => new UsageError({ problem: "the arguments cannot be read" }),
    onSuccess: (directive) => {
      if (directive._tag !== "UserDefined") return Effect.dieMessage("a marked argument was read as a built-in option")
      const defaults = Object.fromEntries(Object.entries(spec.options).map(([key, { kind }]) => [key, UNUSED[kind]]))
      const values = { ...defaults, ...directive.value.options } as Invocation<OptionSpecs>["options"]
      return Effect.succeed({ options: values, words: line.words, program: line.program })
    }
  })
}
