import * as Effect from "effect/Effect"
import type { Failure } from "../../domain/errors/errors.ts"
import { Fs } from "../../services/Fs.ts"
import { Output } from "../../services/Output.ts"
import { findHome, type Home, type HomeServices, trustingHome } from "../../workflows/homes/home/home.ts"
import type { Services } from "../../workflows/site/site.ts"
import { userPath } from "../../workflows/support/files/files.ts"
import type { ArgumentTable } from "../syntax/argument.ts"
import {
  type CommandFacts,
  type Commands,
  command,
  type Invocation,
  type None,
  type ReeveCommand
} from "../syntax/command.ts"
import type { OptionTable, Values } from "../syntax/option.ts"
import * as option from "../syntax/option.ts"

type Extra = Exclude<HomeServices, Services>

export type HomeCommands = Commands<Extra>

const COMMON = {
  verbose: option.flag("-v --verbose", "Print more detail, including the output of builds"),
  home: option.text("--home DIR", "Use this home directory instead of $VEE"),
  log: option.text("--log FILE", "Also append this command's messages to FILE")
}

export const REPO_OPTION = option.text("-r --repo REPO", "Use this repository instead of the default")

interface HomeCommand<Options, Args> extends CommandFacts<Options, Args> {
  run(home: Home, invocation: Invocation<Options, Args>): Effect.Effect<unknown, Failure, HomeServices>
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

/** The name also tells those who wait for the command what it is doing. */
export const homeCommand = <Options extends OptionTable = None, Args extends ArgumentTable = None>(
  name: string,
  spec: HomeCommand<Options, Args>
): ReeveCommand<Extra> =>
  command<OptionTable, Args, Extra>(name, {
    ...spec,
    options: { ...spec.options, ...COMMON },
    printsData: () => true,
    run: (invocation) => {
      const { home: root, verbose, log } = invocation.options as Values<typeof COMMON>
      const work = Effect.flatMap(findHome({ root, verbose, task: name }), (home) =>
        trustingHome(home)(spec.run(home, invocation as Invocation<Options, Args>))
      )
      return Effect.asVoid(log === undefined ? work : logging(log, work))
    }
  })
