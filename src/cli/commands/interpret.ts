import * as Effect from "effect/Effect"
import { NO_CONTEXT } from "../../domain/context/context.ts"
import { Interpreter } from "../../domain/rex/interpreter.ts"
import { Host } from "../../services/Host.ts"
import { print } from "../../services/Output.ts"
import { runLooseCommands } from "../../workflows/launching/launch/runCommands.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { inputPath, readText } from "../../workflows/support/files/files.ts"
import * as argument from "../syntax/argument.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"
import { INTERPRET_OPTIONS, renderInterpreted } from "./interpretOptions.ts"

export const interpretCommand = (): ReeveCommand =>
  rezCommand("interpret", {
    summary: "Turn package commands into shell code, or into the variables that they set",
    usage: "[FILE]",
    args: { path: argument.optional },
    options: {
      code: option.text("-c --command CODE", "Take the commands from here, in place of a file"),
      ...INTERPRET_OPTIONS,
      parents: option.list(
        "--pv --parent-variables NAME",
        "Keep the inherited value of these lists; `all` for every one"
      )
    },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { path } }) =>
      Effect.gen(function* () {
        if ((path === undefined) === (options.code === undefined))
          return yield* new UsageError({ problem: "give either a file or -c" })
        const site = yield* loadSite
        const file = path === undefined ? "-c" : yield* inputPath(path)
        const interpreter = new Interpreter({
          parent: options.noEnv ? {} : site.environment,
          settings: {
            ...site.settings,
            parent_variables: options.parents,
            all_parent_variables: options.parents.includes("all")
          },
          homeOf: (yield* Host).homeOf,
          repositories: []
        })
        yield* runLooseCommands(site, NO_CONTEXT, interpreter, { file, text: options.code ?? (yield* readText(file)) })
        yield* print(
          renderInterpreted(
            interpreter,
            options.format ?? (site.settings.default_shell || site.system.shell),
            options.style
          )
        )
      })
  })
