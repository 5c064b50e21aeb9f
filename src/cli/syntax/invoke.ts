// Has @effect/cli read a normalised line and call the command's handler. The library decides what is valid, but its
// complaints name neither the option nor the value, so they are put in other words here.
import * as Args from "@effect/cli/Args"
import * as CliConfig from "@effect/cli/CliConfig"
import * as Command from "@effect/cli/Command"
import * as Descriptor from "@effect/cli/CommandDescriptor"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { listed, quoted } from "../../domain/text/words.ts"
import { Python } from "../../services/Python.ts"
import type { Services } from "../../workflows/site/site.ts"
import { type CommandFacts, PassedOn, type ReeveCommand, type Reportable } from "./command.ts"
import { type Line, respelt, spelt, type Use } from "./normalise.ts"
import { UsageError } from "./usage.ts"

export type Base = Exclude<Services, Python>

/** The argument is the descriptor that a package's own `print` goes to. */
export type PythonFor<Needs> = (printsTo: 1 | 2) => Effect.Effect<Python["Type"], never, Needs | Scope.Scope>

// With no limit to names that are too short to correct, it compares none. The normaliser has refused the unknown ones.
const CONFIG = CliConfig.make({ isCaseSensitive: true, finalCheckBuiltIn: false, autoCorrectLimit: Infinity })

/** Only file, path and prompt options use the platform's services, and no command has those. */
const withoutPlatform = <A, E, R>(parsing: Effect.Effect<A, E, R>) => parsing as Effect.Effect<A, E>

/** Has the library judge each value alone, to find the one to blame. */
export const checkValues = (uses: ReadonlyArray<Use>): Effect.Effect<void, UsageError> =>
  Effect.forEach(
    uses.flatMap((use) => use.values.map((value) => ({ ...use, value }))),
    ({ option, name, value }) => {
      const { choices } = option.syntax
      const expected = choices ? listed(choices, "or") : "a number"
      const judged = withoutPlatform(Options.processCommandLine(option, spelt(option, value), CONFIG))
      return Effect.mapError(
        judged,
        () => new UsageError({ problem: `${name} takes ${expected}, not ${quoted(value)}` })
      )
    },
    { discard: true }
  )

const wrongWords = ({ args = {}, usage }: CommandFacts, { words }: Line): UsageError => {
  const extra = words[Object.values(args).reduce((sum, each) => sum + Args.getMaxSize(each), 0)]
  return new UsageError({
    problem: extra === undefined ? `an argument is missing: ${usage}` : `${quoted(extra)} was not expected`
  })
}

/** Their values never reach the command, but must be valid all the same. */
const overridden = ({ uses }: Line): Array<Use> =>
  uses.filter(
    (use) => use.option.syntax.kind === "value" && use !== uses.findLast(({ option }) => option === use.option)
  )

const narrowed = (name: string, { options = {}, args = {} }: CommandFacts, { uses }: Line) => {
  const all = Object.entries(options)
  const given = Object.fromEntries(all.filter(([, option]) => uses.some((use) => use.option === option)))
  const fallbacks = Object.fromEntries(all.map(([key, { syntax }]) => [key, syntax.fallback]))
  return Descriptor.map(Command.make(name, { options: given, args }).descriptor, (parsed) => ({
    ...parsed,
    options: { ...fallbacks, ...parsed.options }
  }))
}

export const parse = <Extra>({ descriptor, facts }: ReeveCommand<Extra>, line: Line) => {
  const [name = ""] = Descriptor.getNames(descriptor)
  const parser = facts.isHurried ? narrowed(name, facts, line) : descriptor
  const refuse = () => Effect.zipRight(checkValues(line.uses), wrongWords(facts, line))
  return Effect.matchEffect(withoutPlatform(Descriptor.parse(parser, [name, ...respelt(line)], CONFIG)), {
    onFailure: refuse,
    onSuccess: (directive) =>
      directive._tag === "UserDefined" && directive.leftover.length === 0 ? Effect.succeed(directive.value) : refuse()
  })
}

/** `Command.run` would do the same, but with a wizard, a printer and completions for every launch to load. */
export const invoke = <Extra, Needs>(
  command: ReeveCommand<Extra>,
  line: Line,
  pythonFor: PythonFor<Needs>
): Effect.Effect<void, Reportable, Base | Extra | Needs> =>
  Effect.gen(function* () {
    yield* checkValues(overridden(line))
    const parsed = yield* parse(command, line)
    const python = yield* pythonFor(command.facts.printsData?.(parsed.options) ? 2 : 1)
    yield* command
      .handler(parsed)
      .pipe(Effect.provideService(Python, python), Effect.provideService(PassedOn, line.passedOn))
  }).pipe(Effect.scoped)
