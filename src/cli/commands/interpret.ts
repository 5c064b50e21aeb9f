import * as Effect from "effect/Effect"
import { print } from "../../services/Output.ts"
import { interpretLoose } from "../../workflows/launching/launch/interpretLoose.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"
import { warnOfIdle } from "./idleOptions.ts"
import { INTERPRET_OPTIONS, renderInterpreted } from "./interpretOptions.ts"

export const interpretCommand = (): ReeveCommand =>
  rezCommand("interpret", {
    summary: "Turn package commands into shell code, or into the variables that they set",
    examples: [
      ["reeve interpret -f bash -c 'env.PATH.append(\"/opt/bin\")'", "Print the bash code for one package command"]
    ],
    usage: "[FILE]",
    args: { path: argument.optional },
    options: {
      code: option.text("-c --command CODE", "Interpret this code instead of a file"),
      ...INTERPRET_OPTIONS,
      parents: option.list(
        "--pv --parent-variables NAME",
        "Preserve the inherited values of these environment variables; `all` for every one"
      )
    },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { path } }) =>
      Effect.gen(function* () {
        if ((path === undefined) === (options.code === undefined))
          return yield* new UsageError({ problem: "give either a file or -c" })
        const site = yield* loadSite
        if (["dict", "table", "json"].includes(options.format ?? ""))
          yield* warnOfIdle(site.settings, `with --format ${options.format}`, { "--style": options.style })
        const interpreter = yield* interpretLoose(site, { ...options, path })
        yield* print(
          renderInterpreted(
            interpreter,
            options.format ?? (site.settings.default_shell || site.system.shell),
            options.style
          )
        )
      })
  })
