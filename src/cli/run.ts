// From a command line to an exit status: finds the command by its name, builds only that one, and reports its failure.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { ownValue } from "../domain/collections/records.ts"
import { VERSION_LINE } from "../domain/product/versions.ts"
import { nearestNames } from "../domain/text/nearest.ts"
import { quoted } from "../domain/text/words.ts"
import { Host } from "../services/Host.ts"
import { Output, print } from "../services/Output.ts"
import { Python } from "../services/Python.ts"
import { withOneLookAtRemotes } from "../workflows/resolving/remote/openRemote.ts"
import { isVerbose } from "../workflows/site/messages.ts"
import { usingSettings } from "../workflows/site/settings/unread.ts"
import type { Services } from "../workflows/site/site.ts"
import { report } from "./report.ts"
import type { Commands, ReeveCommand, Reportable } from "./syntax/command.ts"
import { commandHelp, overview, type Respell } from "./syntax/help.ts"
import { type Base, checkValues, invoke, type PythonFor } from "./syntax/invoke.ts"
import { DEBUG, HELP, normalise } from "./syntax/normalise.ts"
import type { Spelt } from "./syntax/option.ts"
import { UsageError } from "./syntax/usage.ts"

export interface Choice<Extra> {
  /** It may be two words, or name a group of such. The group of all commands has the empty name. */
  readonly name: string
  readonly rest: ReadonlyArray<string>
  readonly command: ReeveCommand<Extra> | undefined
  /** The commands of the group, if it names one. */
  readonly group: ReadonlyArray<readonly [string, () => ReeveCommand<Extra>]>
  /** `-v` and `--debug`, which may come before the name. */
  readonly leading: ReadonlyArray<string>
  readonly commands: Commands<Extra>
  /** For help under another name than `reeve`. */
  readonly respell?: Respell
  /** For a name that is none of reeve's: runs the plug-in of that name, if any. `names` are those of all. */
  readonly plugin?: Effect.Effect<
    { readonly names: ReadonlyArray<string>; readonly status: number | undefined },
    Reportable,
    Services
  >
}

const isHelp = (word: string | undefined): boolean => word === undefined || word === "--help" || word === "-h"

const groupOf = <Extra>(commands: Commands<Extra>, name: string) =>
  Object.entries(commands).filter(([each]) => (name === "" ? !each.startsWith("_") : each.startsWith(`${name} `)))

export const choose = <Extra>(commands: Commands<Extra>, line: ReadonlyArray<string>): Choice<Extra> => {
  const start = [...line, ""].findIndex((word) => !/^(?:-v+|--verbose|--debug)$/.test(word))
  const given = line.slice(start)
  const args = isHelp(given[0]) ? [] : given
  const count = Object.hasOwn(commands, args.slice(0, 2).join(" ")) ? 2 : 1
  const name = args.slice(0, count).join(" ")
  const command = ownValue(commands, name)?.()
  const group = command ? [] : groupOf(commands, name)
  return { name, rest: args.slice(count), command, group, leading: line.slice(0, start), commands }
}

const withoutCommand = <Extra>(
  choice: Choice<Extra>,
  plugins: ReadonlyArray<string>
): Effect.Effect<void, Reportable, Output | Host> => {
  const { name, rest, group, commands } = choice
  if (name === "--version" || name === "-V") return print(`${VERSION_LINE}\n`)
  if (name === "--info" || name === "-i")
    return Effect.flatMap(Host, ({ installation }) => print(`${VERSION_LINE}\ninstalled in ${installation}\n`))
  if (group.length > 0 && isHelp(rest[0]))
    return print(
      overview(
        group.map(([each, make]) => [each, make()]),
        choice.respell
      )
    )
  const typed = group.length > 0 ? `${name} ${rest[0]}` : name
  const names = (group.length > 0 ? group : groupOf(commands, "")).map(([each]) => each)
  const near = nearestNames(typed, [
    ...new Set([...names, ...plugins, ...names.map((each) => each.replace(/ .*/, ""))])
  ])
  return new UsageError({ problem: `there is no command ${quoted(typed)}`, near })
}

const dispatch = <Extra, Needs>(choice: Choice<Extra>, pythonFor: PythonFor<Needs>) =>
  Effect.gen(function* () {
    const { name, rest, command, leading } = choice
    if (!command) {
      const plugins =
        choice.plugin && (yield* Effect.scoped(Effect.provideServiceEffect(choice.plugin, Python, pythonFor(2))))
      return plugins?.status ?? (yield* withoutCommand(choice, plugins?.names ?? []))
    }
    const { addedOptions } = command.facts
    const added =
      addedOptions && (yield* Effect.scoped(Effect.provideServiceEffect(addedOptions, Python, pythonFor(2))))
    const line = yield* normalise({ ...command.facts, addedNames: added?.names }, rest)
    const uses = line.uses.filter(({ option }) => option !== DEBUG)
    if (uses.some(({ option }) => option === HELP))
      return yield* Effect.andThen(
        checkValues(uses),
        print(commandHelp(name, command.facts, choice.respell) + (added?.help ? `\n${added.help}` : ""))
      )
    const running = withOneLookAtRemotes(usingSettings(invoke(command, { ...line, uses }, pythonFor)))
    yield* leading.some((word) => word !== "--debug") ? Effect.locally(running, isVerbose, true) : running
  })

/** `reeve help NAME` is about a package, and about a command where no package of that name has help. */
const dispatchOrHelp = <Extra, Needs>(choice: Choice<Extra>, pythonFor: PythonFor<Needs>) => {
  const running = dispatch(choice, pythonFor)
  if (choice.name !== "help" || choice.rest.length === 0) return running
  const about = choose(choice.commands, [...choice.rest, "--help"])
  if (about.rest.length !== 1 || (!about.command && about.group.length === 0)) return running
  return Effect.catchIf(
    running,
    ({ code }) => code === "package-not-found" || code === "no-match" || code === "usage",
    () => dispatch(about, pythonFor)
  )
}

const isOnLine = <Extra>({ command, rest }: Choice<Extra>, wanted: Spelt<unknown> | undefined): boolean => {
  if (!command || !wanted) return false
  return Either.match(normalise(command.facts, rest), {
    onLeft: () => wanted.syntax.names.some((name) => rest.includes(name)),
    onRight: ({ uses }) => uses.some(({ option }) => option === wanted)
  })
}

export const runChosen = <Extra, Needs>(
  choice: Choice<Extra>,
  pythonFor: PythonFor<Needs>
): Effect.Effect<number, never, Base | Extra | Needs> =>
  // Masked, so that what could not be undone after a signal is still reported.
  Effect.uninterruptibleMask((interruptibly) =>
    Effect.flatMap(Output, (output) => {
      // Standard output holds one JSON document at most.
      let hasPrinted = false
      const watched = Output.of({
        report: (text) => output.report(text),
        print: (text) =>
          Effect.suspend(() => {
            hasPrinted = true
            return output.print(text)
          })
      })
      const topic = choice.command || choice.group.length > 0 ? choice.name : ""
      return Effect.matchCauseEffect(
        interruptibly(Effect.provideService(dispatchOrHelp(choice, pythonFor), Output, watched)),
        {
          onSuccess: (status) => Effect.succeed(choice.plugin && typeof status === "number" ? status : 0),
          onFailure: (cause) =>
            report(cause, {
              topic,
              alsoAsJson: !hasPrinted && isOnLine(choice, choice.command?.facts.options?.json),
              debug: choice.leading.includes("--debug") || isOnLine(choice, DEBUG)
            })
        }
      )
    })
  )

/** Runs a command line and gives its exit status. */
export const run = <Extra, Needs>(
  commands: Commands<Extra>,
  args: ReadonlyArray<string>,
  pythonFor: PythonFor<Needs>
): Effect.Effect<number, never, Base | Extra | Needs> => runChosen(choose(commands, args), pythonFor)
