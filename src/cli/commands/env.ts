import * as Effect from "effect/Effect"
import { SHELL_NAMES } from "../../domain/shell/shell.ts"
import { listed } from "../../domain/text/words.ts"
import { enter } from "../../workflows/launching/launch/enter.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"
import { warnOfIdle } from "./idleOptions.ts"
import { checkSavedContextUse, INPUT_OPTION, RESOLVE_OPTIONS, resolveOptionsOf } from "./resolveOptions.ts"

export const envCommand = (): ReeveCommand =>
  command("env", {
    summary: "Resolve a request, and start a shell or a program in its environment",
    examples: [
      ["reeve env maya-2025 arnold", "Start a shell with these packages"],
      ["reeve env maya-2025 -- maya -batch", "Run one program there"],
      ["reeve env maya-2025 -o shot.rxt", "Save the context, to enter it later with -i shot.rxt"]
    ],
    usage: "[REQUEST...] [-- PROGRAM [ARGUMENT...]]",
    args: { words: argument.any },
    runsProgram: true,
    options: {
      command: option.text("-c --command CODE", "Run a line of shell code and exit"),
      stdin: option.flag("-s --stdin", "Run shell code from stdin"),
      shell: option.choice("--shell SHELL", `The shell to use: ${listed(SHELL_NAMES, "or")}`, SHELL_NAMES),
      rcfile: option.text("--rcfile FILE", "In an interactive shell, read FILE instead of the start-up file"),
      norc: option.flag("--norc", "In an interactive shell, read no start-up file"),
      quiet: option.flag("-q --quiet", "Print no welcome message"),
      output: option.text(
        "-o --output FILE",
        "Save the context, even a failed one, instead of starting a shell; - means stdout"
      ),
      exact: option.flag("--exact", "Pass the arguments after -- unchanged, without expanding $NAME in them"),
      link: option.flag("--link", "Shorten PATH and other search paths by symlinking their entries into one directory"),
      noLink: option.flag("--no-link", "Do not do what --link does, even if link_environments is set"),
      detached: option.flag("--detached", "Start the shell in a terminal window of its own"),
      newSession: option.flag("--new-session", "Start the shell in a process group of its own"),
      preCommand: option.text("--pre-command WORDS", "Start the shell through a program, such as 'nice -n 5'"),
      input: INPUT_OPTION,
      patch: option.flag("-p --patch", "Change the request of the current context, or of -i; ^NAME removes a package"),
      strict: option.flag("--strict", "With --patch, pin the other packages to their resolved versions"),
      rank: option.number(
        "--patch-rank N",
        "With --patch, let other versions change only from token N on: 3 allows 1.2.3 to 1.2.4"
      ),
      ...RESOLVE_OPTIONS,
      failGraph: option.flag("--fail-graph", "If the resolve fails, show the reason as an image"),
      noCache: option.flag(
        "--no-cache",
        "Use no cached resolve, listing or definition, and record that in the context"
      ),
      packageCacheMode: option.choice(
        "--pkg-cache-mode MODE",
        "Copy payloads to the package cache before the launch (sync) or in the background (async)",
        ["sync", "async"]
      ),
      noPackageCache: option.flag("--no-pkg-cache", "Use no package cache, and record that in the context")
    },
    printsData: ({ output }) => output === "-",
    onlyReads: true,
    isHurried: true,
    run: ({ options, args: { words }, passedOn }) =>
      Effect.gen(function* () {
        const program = passedOn.length > 0 ? passedOn : undefined
        if (program && options.command !== undefined) {
          return yield* new UsageError({ problem: "give either -c or a program after --, not both" })
        }
        if (!options.patch && (options.strict || options.rank !== undefined))
          return yield* new UsageError({ problem: "--strict and --patch-rank go with --patch" })
        if (options.exact && !program) return yield* new UsageError({ problem: "--exact goes with a program after --" })
        yield* atMostOne({ "--link": options.link, "--no-link": options.noLink })
        yield* atMostOne({ "--link": options.link, "--output": options.output })
        const site = yield* loadSite
        if (options.output !== undefined)
          yield* warnOfIdle(site.settings, "with -o, which starts nothing", {
            "--stdin": options.stdin,
            "--rcfile": options.rcfile,
            "--detached": options.detached,
            "--new-session": options.newSession
          })
        const patch = options.patch ? { strict: options.strict, rank: options.rank } : undefined
        if (options.input !== undefined && !patch) yield* checkSavedContextUse(site, options, words)
        yield* enter(site, {
          ...resolveOptionsOf(options, words),
          program,
          patch,
          link: options.link || (options.noLink ? false : undefined)
        })
      })
  })
