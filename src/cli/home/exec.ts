import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { ExecSelection } from "../../domain/home/execSelection.ts"
import { logicalLines, splitWords } from "../../domain/manifest/lines.ts"
import { SHELL_NAMES } from "../../domain/shell/shell.ts"
import { Host } from "../../services/Host.ts"
import { printLines } from "../../services/Output.ts"
import { enterEntry } from "../../workflows/homes/exec/enter.ts"
import { findPrefixes, planExec } from "../../workflows/homes/exec/exec.ts"
import { normalise, valuesOf } from "../syntax/normalise.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"
import { type HomeCommands, homeCommand } from "./command.ts"

/** Adds what the enclosing `exec --dev` selected. */
const withEarlier = (selection: ExecSelection): Effect.Effect<ExecSelection, UsageError, Host> =>
  Effect.gen(function* () {
    const lines = logicalLines((yield* Host).environment.VEE_EXEC_ARGS ?? "")
    const words = yield* Either.mapLeft(
      Either.all(lines.map(splitWords)),
      (problem) => new UsageError({ problem: `in VEE_EXEC_ARGS, ${problem}` })
    )
    const { facts } = execCommand()
    const { uses } = yield* normalise(
      facts,
      words.flat().map(({ value }) => value)
    )
    const earlier = (key: keyof ExecSelection) => (facts.options?.[key] ? valuesOf(facts.options[key], uses) : [])
    const merged = (key: "requirements" | "environments" | "repos") => [
      ...new Set([...selection[key], ...earlier(key)])
    ]
    const dev = selection.dev || earlier("dev").length > 0
    return { requirements: merged("requirements"), environments: merged("environments"), repos: merged("repos"), dev }
  })

export const execCommand: HomeCommands[string] = () =>
  homeCommand("exec", {
    summary: "Run a program in a linked environment",
    examples: [
      ["reeve exec python3 tool.py", "Run in the default repository's environment"],
      ["reeve exec --dev python3 tool.py", "Put your development checkouts first, as the dev command does"]
    ],
    usage: "[NAME=VALUE...] PROGRAM [ARGUMENT...]",
    passesOn: "program",
    options: {
      requirements: option.each(
        "-R --requirements LIST",
        "Use these installed sources: URLs or manifests, separated by commas"
      ),
      environments: option.each("-e --environment NAME", "Use this environment"),
      repos: option.each("-r --repo REPO", "Use the environment of this repository's branch"),
      dev: option.flag("-d --dev", "Put your development checkouts first"),
      bootstrap: option.flag("--bootstrap", "Reuse the options of the enclosing exec --dev"),
      export: option.flag("--export", "Print shell code that enters the environment"),
      shell: option.choice("--shell SHELL", "With --export, write for this shell", SHELL_NAMES),
      prefix: option.flag("--prefix", "Print the directories of the selected environments")
    },
    onlyReads: true,
    run: (home, { options, passedOn: words }) =>
      Effect.gen(function* () {
        const misuse = (problem: string) => new UsageError({ problem })
        yield* atMostOne({ "--export": options.export, "--prefix": options.prefix })
        if (options.shell && !options.export) return yield* misuse("--shell goes with --export")
        const selection = options.bootstrap ? yield* withEarlier(options) : options
        if (options.prefix && words.length === 0) return yield* printLines((yield* findPrefixes(home, selection)).paths)
        if (options.prefix || (!options.export && words.length === 0))
          return yield* misuse("give one of a program, --export and --prefix")
        const entry = yield* planExec(home, selection, words)
        if (options.export === entry.argv.length > 0) return yield* misuse("give either a program or --export")
        yield* enterEntry(home, entry, options.export ? (options.shell ?? "sh") : undefined)
      })
  })
