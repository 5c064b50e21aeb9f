import * as Effect from "effect/Effect"
import type { Failure } from "../../domain/errors/errors.ts"
import { Fs } from "../../services/Fs.ts"
import { Output } from "../../services/Output.ts"
import { findHome, type Home, type HomeServices, trustingHome, userPath } from "../../workflows/homes/home/home.ts"
import type { Services } from "../../workflows/site/site.ts"
import {
  type CommandSpec,
  type Commands,
  command,
  type Invocation,
  type OptionSpecs,
  option,
  type Values
} from "../syntax/command.ts"

type Extra = Exclude<HomeServices, Services>

export type HomeCommands = Commands<Extra>

const COMMON = {
  verbose: option("flag", "-v --verbose", "Say more, and show what builds print"),
  home: option("value", "--home DIR", "Use this home in place of $VEE"),
  log: option("value", "--log FILE", "Add this command's messages to FILE too")
}

export const REPO_OPTION = option("value", "-r --repo REPO", "Use this repository in place of the default")

interface HomeCommand<Specs extends OptionSpecs> extends Omit<CommandSpec<Extra, Specs>, "run"> {
  run(home: Home, invocation: Invocation<Specs>): Effect.Effect<unknown, Failure, HomeServices>
}

const logging = (
  file: string,
  work: Effect.Effect<unknown, Failure, HomeServices>
): Effect.Effect<unknown, Failure, HomeServices> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const output = yield* Output
    const path = yield* userPath(file)
    const note = (text: string) => Effect.ignore(fs.appendText(path, text))
    yield* fs.appendText(path, "")
    return yield* work.pipe(
      Effect.provideService(Output, { ...output, report: (text) => Effect.andThen(output.report(text), note(text)) }),
      Effect.tapError(({ message }) => note(`error: ${message}\n`))
    )
  })

/** `task` tells those who wait for the command what it is doing. */
export const homeCommand = <const Specs extends OptionSpecs>(
  task: string,
  spec: HomeCommand<Specs>
): CommandSpec<Extra> =>
  command<OptionSpecs, Extra>({
    ...spec,
    options: { ...spec.options, ...COMMON },
    printsData: () => true,
    run: (invocation) => {
      const { home: root, verbose, log } = invocation.options as Values<typeof COMMON>
      const work = Effect.flatMap(findHome({ root, verbose, task }), (home) =>
        trustingHome(home)(spec.run(home, invocation as Invocation<Specs>))
      )
      return Effect.asVoid(log === undefined ? work : logging(log, work))
    }
  })
