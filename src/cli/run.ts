// From a command line to an exit status: finds the command by its name, builds only that one, and reports its failure.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { ownValue } from "../domain/collections/records.ts"
import { VERSION_LINE } from "../domain/product/versions.ts"
import { quoted } from "../domain/text/words.ts"
import { Output, print } from "../services/Output.ts"
import { usingSettings } from "../workflows/site/settings/unread.ts"
import { report } from "./report.ts"
import type { Commands, ReeveCommand, Reportable } from "./syntax/command.ts"
import { commandHelp, overview } from "./syntax/help.ts"
import { type Base, checkValues, invoke, type PythonFor } from "./syntax/invoke.ts"
import { HELP, normalise } from "./syntax/normalise.ts"
import { UsageError } from "./syntax/usage.ts"

export interface Choice<Extra> {
  /** It may be two words, or name a group of such. The group of all commands has the empty name. */
  readonly name: string
  readonly rest: ReadonlyArray<string>
  readonly command: ReeveCommand<Extra> | undefined
  /** The commands of the group, if it names one. */
  readonly group: ReadonlyArray<readonly [string, () => ReeveCommand<Extra>]>
}

const isHelp = (word: string | undefined): boolean => word === undefined || word === "--help" || word === "-h"

export const choose = <Extra>(commands: Commands<Extra>, given: ReadonlyArray<string>): Choice<Extra> => {
  const args = isHelp(given[0]) ? [] : given
  const count = Object.hasOwn(commands, args.slice(0, 2).join(" ")) ? 2 : 1
  const name = args.slice(0, count).join(" ")
  const command = ownValue(commands, name)?.()
  const isInGroup = (each: string) => (name === "" ? !each.startsWith("_") : each.startsWith(`${name} `))
  const group = command ? [] : Object.entries(commands).filter(([each]) => isInGroup(each))
  return { name, rest: args.slice(count), command, group }
}

const withoutCommand = <Extra>({ name, rest, group }: Choice<Extra>): Effect.Effect<void, Reportable, Output> => {
  if (name === "--version" || name === "-V") return print(`${VERSION_LINE}\n`)
  if (group.length > 0 && isHelp(rest[0])) return print(overview(group.map(([each, make]) => [each, make().facts])))
  return new UsageError({ problem: `there is no command ${quoted(group.length > 0 ? `${name} ${rest[0]}` : name)}` })
}

const dispatch = <Extra, Needs>(choice: Choice<Extra>, pythonFor: PythonFor<Needs>) =>
  Effect.gen(function* () {
    const { name, rest, command } = choice
    if (!command) return yield* withoutCommand(choice)
    const line = yield* normalise(command.facts, rest)
    if (!line.uses.some(({ option }) => option === HELP)) return yield* usingSettings(invoke(command, line, pythonFor))
    yield* checkValues(line.uses)
    yield* print(commandHelp(name, command.facts))
  })

const wantsJson = <Extra>({ command, rest }: Choice<Extra>): boolean => {
  const json = command?.facts.options?.json
  if (!command || !json) return false
  return Either.match(normalise(command.facts, rest), {
    onLeft: () => rest.includes("--json"),
    onRight: ({ uses }) => uses.some(({ option }) => option === json)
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
        interruptibly(Effect.provideService(dispatch(choice, pythonFor), Output, watched)),
        {
          onSuccess: () => Effect.succeed(0),
          onFailure: (cause) => report(cause, topic, !hasPrinted && wantsJson(choice))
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
