import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Failure, Refusal } from "../../domain/errors/errors.ts"
import type { CheckoutRecord } from "../../domain/home/records.ts"
import { splitAssignment } from "../../domain/manifest/variables.ts"
import { fromGlob } from "../../domain/python/patterns.ts"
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
import { findCheckout, forgetCheckout, listCheckouts, recordCheckout } from "../../workflows/homes/home/checkouts.ts"
import { type Home, type HomeServices, userPath } from "../../workflows/homes/home/home.ts"
import { ANY_NUMBER, option, UsageError } from "../syntax/command.ts"
import { type HomeCommands, homeCommand, REPO_OPTION } from "./command.ts"

const FORCE = {
  force: option("flag", "--force", "Take a folder that is there already, and forget its recorded variables")
}
const MAKING = { ...FORCE, path: option("value", "--path PATH", "Put it here, in place of $VEE_DEV/NAME") }
const ONE = { least: 1, most: 1 }
const ONE_OR_TWO = { least: 1, most: 2 }

const matching = <A extends { readonly name: string }>(items: ReadonlyArray<A>, glob = "*"): Array<A> =>
  items.filter(({ name }) => fromGlob(glob)?.test(name))

const checkoutsNamed = (
  home: Home,
  names: ReadonlyArray<string>
): Effect.Effect<Array<CheckoutRecord>, Failure, HomeServices> =>
  names.length > 0 ? Effect.forEach(names, (name) => findCheckout(home, name)) : listCheckouts(home)

export const DEVELOP_COMMANDS: HomeCommands = {
  "develop init": () =>
    homeCommand("develop init", {
      summary: "Make an empty checkout",
      usage: "NAME",
      words: ONE,
      options: MAKING,
      run: (home, { options, words: [name = ""] }) => initCheckout(home, name, options)
    }),
  "develop clone": () =>
    homeCommand("develop clone", {
      summary: "Clone a repository to work on",
      usage: "URL [NAME]",
      words: ONE_OR_TWO,
      options: MAKING,
      run: (home, { options, words: [url = "", name] }) => cloneCheckout(home, url, name, options)
    }),
  "develop install": () =>
    homeCommand("develop install", {
      summary: "Clone one of the manifest's sources to work on",
      usage: "NAME",
      words: ONE,
      options: { ...MAKING, repo: REPO_OPTION },
      run: (home, { options, words: [name = ""] }) => installCheckout(home, name, options.repo, options)
    }),
  "develop add": () =>
    homeCommand("develop add", {
      summary: "Record a checkout that is there already",
      usage: "PATH [NAME]",
      words: ONE_OR_TWO,
      options: {
        ...FORCE,
        recursive: option("flag", "-r --recursive", "Record every git checkout below PATH, as develop find does")
      },
      run: (home, { options: { force, recursive }, words: [path = "", name] }) =>
        Effect.flatMap(userPath(path), (folder): Effect.Effect<void, Failure, HomeServices> => {
          if (!recursive) return scanCheckout(home, name ?? baseName(folder), folder, force)
          return name ? new UsageError({ problem: "give either -r or a name" }) : findCheckouts(home, folder, force)
        })
    }),
  "develop find": () =>
    homeCommand("develop find", {
      summary: "Record every git checkout below a folder",
      usage: "PATH",
      words: ONE,
      options: FORCE,
      run: (home, { options, words: [path = ""] }) =>
        Effect.flatMap(userPath(path), (folder) => findCheckouts(home, folder, options.force))
    }),
  "develop rescan": () =>
    homeCommand("develop rescan", {
      summary: "Work out the variables of checkouts again",
      usage: "[NAME...]",
      words: ANY_NUMBER,
      options: FORCE,
      run: (home, { options, words }) =>
        Effect.flatMap(checkoutsNamed(home, words), (checkouts) =>
          Effect.forEach(checkouts, ({ name, path }) => scanCheckout(home, name, path, options.force))
        )
    }),
  "develop rm": () =>
    homeCommand("develop rm", {
      summary: "Forget checkouts, and leave their files",
      usage: "GLOB",
      words: ONE,
      options: {},
      run: (home, { words: [glob = ""] }) =>
        Effect.gen(function* () {
          const checkouts = matching(yield* listCheckouts(home), glob)
          if (checkouts.length === 0)
            return yield* new Refusal({
              code: "no-match",
              problem: `no checkout matches ${glob}`,
              hint: "reeve develop list shows those there are"
            })
          yield* Effect.forEach(checkouts, forgetCheckout)
        })
    }),
  "develop setenv": () =>
    homeCommand("develop setenv", {
      summary: "Set variables for exec --dev",
      usage: "NAME VARIABLE=VALUE...",
      words: { least: 2, most: Infinity },
      options: {},
      run: (home, { words: [name = "", ...words] }) =>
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
      words: { least: 0, most: 1 },
      options: {
        available: option("flag", "-a --availible --available", "List the manifest's git sources instead"),
        environ: option("flag", "-e --environ", "Show each one's variables")
      },
      run: (home, { options, words: [glob] }) =>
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
          yield* printLines(matching(rows, glob).flatMap((row) => [`${row.name} ${row.path}`, ...variables(row)]))
        })
    }),
  "develop git": () =>
    homeCommand("develop git", {
      summary: "Run git in checkouts",
      usage: "ARGUMENT...",
      words: { least: 1, most: Infinity },
      passesOn: "tool",
      options: {
        all: option("flag", "-a --all", "In every one"),
        names: option("each", "-n --name NAME", "In this one")
      },
      run: (home, { options: { all, names }, words }) =>
        all === names.length > 0
          ? new UsageError({ problem: "give either -a or -n" })
          : Effect.flatMap(checkoutsNamed(home, names), (checkouts) => runGitIn(checkouts, words))
    })
}
