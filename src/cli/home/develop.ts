import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Failure } from "../../domain/errors/errors.ts"
import type { CheckoutRecord } from "../../domain/home/records.ts"
import { splitAssignment } from "../../domain/manifest/variables.ts"
import { shownOrigin } from "../../domain/source/origin.ts"
import { baseName } from "../../domain/text/path.ts"
import { quoted } from "../../domain/text/words.ts"
import { printLines } from "../../services/Output.ts"
import {
  cloneCheckout,
  findCheckouts,
  gitSources,
  initCheckout,
  installCheckout,
  runGitIn,
  scanCheckout
} from "../../workflows/homes/develop/develop.ts"
import { checkoutsNamed, forgetCheckouts, namedLike } from "../../workflows/homes/develop/selection.ts"
import { findCheckout, listCheckouts, recordCheckout } from "../../workflows/homes/home/checkouts.ts"
import type { HomeServices } from "../../workflows/homes/home/home.ts"
import { userPath } from "../../workflows/support/files/files.ts"
import * as argument from "../syntax/argument.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"
import { type HomeCommands, homeCommand, REPO_OPTION } from "./command.ts"

const FORCE = {
  force: option.flag("--force", "Accept an existing directory, and discard its recorded environment variables")
}
const MAKING = { ...FORCE, path: option.text("--path PATH", "Put it here instead of $VEE_DEV/NAME") }

export const DEVELOP_COMMANDS: HomeCommands = {
  "develop init": () =>
    homeCommand("develop init", {
      summary: "Create an empty development checkout",
      examples: [["reeve develop init rigkit", "Start a new project in $VEE_DEV/rigkit"]],
      usage: "NAME",
      args: { name: argument.required },
      options: MAKING,
      run: (home, { options, args: { name } }) => initCheckout(home, name, options)
    }),
  "develop clone": () =>
    homeCommand("develop clone", {
      summary: "Clone a git repository as a development checkout",
      examples: [["reeve develop clone https://git.example/rigkit.git", "Clone it to $VEE_DEV/rigkit"]],
      usage: "URL [NAME]",
      args: { url: argument.required, name: argument.optional },
      options: MAKING,
      run: (home, { options, args: { url, name } }) => cloneCheckout(home, url, name, options)
    }),
  "develop install": () =>
    homeCommand("develop install", {
      summary: "Clone one of the manifest's sources as a development checkout",
      examples: [["reeve develop install rigkit", "Start work on rigkit"]],
      usage: "NAME",
      args: { name: argument.required },
      options: { ...MAKING, repo: REPO_OPTION },
      run: (home, { options, args: { name } }) => installCheckout(home, name, options.repo, options)
    }),
  "develop add": () =>
    homeCommand("develop add", {
      summary: "Register an existing directory as a development checkout",
      examples: [["reeve develop add ~/src/rigkit", "Have exec --dev use this checkout"]],
      usage: "PATH [NAME]",
      args: { path: argument.required, name: argument.optional },
      options: {
        ...FORCE,
        recursive: option.flag("-r --recursive", "Register every git checkout below PATH, as develop find does")
      },
      run: (home, { options: { force, recursive }, args: { path, name } }) =>
        Effect.flatMap(userPath(path), (folder): Effect.Effect<void, Failure, HomeServices> => {
          if (!recursive) return scanCheckout(home, name ?? baseName(folder), folder, force)
          return name ? new UsageError({ problem: "give either -r or a name" }) : findCheckouts(home, folder, force)
        })
    }),
  "develop find": () =>
    homeCommand("develop find", {
      summary: "Register every git checkout below a directory",
      examples: [["reeve develop find ~/src", "Register all of your projects"]],
      usage: "PATH",
      args: { path: argument.required },
      options: FORCE,
      run: (home, { options, args: { path } }) =>
        Effect.flatMap(userPath(path), (folder) => findCheckouts(home, folder, options.force))
    }),
  "develop rescan": () =>
    homeCommand("develop rescan", {
      summary: "Detect the environment variables of checkouts again",
      examples: [["reeve develop rescan rigkit", "Pick up a bin directory that you added"]],
      usage: "[NAME...]",
      args: { words: argument.any },
      options: FORCE,
      run: (home, { options, args: { words } }) =>
        Effect.flatMap(checkoutsNamed(home, words), (checkouts) =>
          Effect.forEach(checkouts, ({ name, path }) => scanCheckout(home, name, path, options.force))
        )
    }),
  "develop rm": () =>
    homeCommand("develop rm", {
      summary: "Unregister development checkouts, and leave their files",
      examples: [["reeve develop rm 'rig*'", "Unregister those whose names start with rig"]],
      usage: "GLOB",
      args: { glob: argument.required },
      run: (home, { args: { glob } }) => forgetCheckouts(home, glob)
    }),
  "develop setenv": () =>
    homeCommand("develop setenv", {
      summary: "Set a checkout's environment variables for exec --dev",
      examples: [["reeve develop setenv rigkit RIGKIT_DEBUG=1", "Set a variable whenever the checkout is used"]],
      usage: "NAME VARIABLE=VALUE...",
      args: { name: argument.required, words: argument.some },
      run: (home, { args: { name, words } }) =>
        Effect.gen(function* () {
          const pairs = yield* Either.all(
            words.map((word) =>
              Either.fromNullable(
                splitAssignment(word),
                () => new UsageError({ problem: `${quoted(word)} is not VARIABLE=VALUE` })
              )
            )
          )
          yield* recordCheckout(home, { ...(yield* findCheckout(home, name)), environ: Object.fromEntries(pairs) })
        })
    }),
  "develop list": () =>
    homeCommand("develop list", {
      summary: "List the development checkouts",
      examples: [["reeve develop list --environ", "List them with their environment variables"]],
      usage: "[GLOB]",
      args: { glob: argument.optional },
      options: {
        available: option.flag("-a --availible --available", "List the manifest's git sources instead"),
        environ: option.flag("-e --environ", "Show each checkout's environment variables")
      },
      run: (home, { options, args: { glob } }) =>
        Effect.gen(function* () {
          const rows = options.available
            ? (yield* gitSources(home, undefined)).map(({ name, origin, environ }) => ({
                name,
                path: shownOrigin(origin),
                environ
              }))
            : yield* listCheckouts(home)
          const variables = ({ environ }: CheckoutRecord) =>
            options.environ ? Object.entries(environ).map((pair) => `    ${pair.join("=")}`) : []
          yield* printLines(namedLike(rows, glob).flatMap((row) => [`${row.name} ${row.path}`, ...variables(row)]))
        })
    }),
  "develop git": () =>
    homeCommand("develop git", {
      summary: "Run git in development checkouts",
      examples: [["reeve develop git --all status --short", "Show the changes in every checkout"]],
      usage: "ARGUMENT...",
      args: { first: argument.required },
      passesOn: "tool",
      options: {
        all: option.flag("-a --all", "Run in every checkout"),
        names: option.each("-n --name NAME", "Run in this checkout")
      },
      run: (home, { options: { all, names }, args: { first }, passedOn }) =>
        all === names.length > 0
          ? new UsageError({ problem: "give either -a or -n" })
          : Effect.flatMap(checkoutsNamed(home, names), (checkouts) => runGitIn(checkouts, [first, ...passedOn]))
    })
}
