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
import { type HomeServices, userPath } from "../../workflows/homes/home/home.ts"
import * as argument from "../syntax/argument.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"
import { type HomeCommands, homeCommand, REPO_OPTION } from "./command.ts"

const FORCE = {
  force: option.flag("--force", "Take a folder that is there already, and forget its recorded variables")
}
const MAKING = { ...FORCE, path: option.text("--path PATH", "Put it here, in place of $VEE_DEV/NAME") }

export const DEVELOP_COMMANDS: HomeCommands = {
  "develop init": () =>
    homeCommand("develop init", {
      summary: "Make an empty checkout",
      usage: "NAME",
      args: { name: argument.required },
      options: MAKING,
      run: (home, { options, args: { name } }) => initCheckout(home, name, options)
    }),
  "develop clone": () =>
    homeCommand("develop clone", {
      summary: "Clone a repository to work on",
      usage: "URL [NAME]",
      args: { url: argument.required, name: argument.optional },
      options: MAKING,
      run: (home, { options, args: { url, name } }) => cloneCheckout(home, url, name, options)
    }),
  "develop install": () =>
    homeCommand("develop install", {
      summary: "Clone one of the manifest's sources to work on",
      usage: "NAME",
      args: { name: argument.required },
      options: { ...MAKING, repo: REPO_OPTION },
      run: (home, { options, args: { name } }) => installCheckout(home, name, options.repo, options)
    }),
  "develop add": () =>
    homeCommand("develop add", {
      summary: "Record a checkout that is there already",
      usage: "PATH [NAME]",
      args: { path: argument.required, name: argument.optional },
      options: {
        ...FORCE,
        recursive: option.flag("-r --recursive", "Record every git checkout below PATH, as develop find does")
      },
      run: (home, { options: { force, recursive }, args: { path, name } }) =>
        Effect.flatMap(userPath(path), (folder): Effect.Effect<void, Failure, HomeServices> => {
          if (!recursive) return scanCheckout(home, name ?? baseName(folder), folder, force)
          return name ? new UsageError({ problem: "give either -r or a name" }) : findCheckouts(home, folder, force)
        })
    }),
  "develop find": () =>
    homeCommand("develop find", {
      summary: "Record every git checkout below a folder",
      usage: "PATH",
      args: { path: argument.required },
      options: FORCE,
      run: (home, { options, args: { path } }) =>
        Effect.flatMap(userPath(path), (folder) => findCheckouts(home, folder, options.force))
    }),
  "develop rescan": () =>
    homeCommand("develop rescan", {
      summary: "Work out the variables of checkouts again",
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
      summary: "Forget checkouts, and leave their files",
      usage: "GLOB",
      args: { glob: argument.required },
      run: (home, { args: { glob } }) => forgetCheckouts(home, glob)
    }),
  "develop setenv": () =>
    homeCommand("develop setenv", {
      summary: "Set variables for exec --dev",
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
      summary: "List the checkouts",
      usage: "[GLOB]",
      args: { glob: argument.optional },
      options: {
        available: option.flag("-a --availible --available", "List the manifest's git sources instead"),
        environ: option.flag("-e --environ", "Show each one's variables")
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
      summary: "Run git in checkouts",
      usage: "ARGUMENT...",
      args: { first: argument.required },
      passesOn: "tool",
      options: {
        all: option.flag("-a --all", "In every one"),
        names: option.each("-n --name NAME", "In this one")
      },
      run: (home, { options: { all, names }, args: { first }, passedOn }) =>
        all === names.length > 0
          ? new UsageError({ problem: "give either -a or -n" })
          : Effect.flatMap(checkoutsNamed(home, names), (checkouts) => runGitIn(checkouts, [first, ...passedOn]))
    })
}
