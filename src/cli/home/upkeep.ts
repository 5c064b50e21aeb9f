// The commands that look after a home.

import * as Effect from "effect/Effect"
import { REEVE_VERSION } from "../../domain/product/versions.ts"
import { print, printLines } from "../../services/Output.ts"
import { installedLibraries, relocate } from "../../workflows/homes/build/relocate.ts"
import { findBrew } from "../../workflows/homes/build/systemPackages.ts"
import { handOverTo } from "../../workflows/homes/exec/handOver.ts"
import { clearConfig, deleteConfig, listConfig, setConfig } from "../../workflows/homes/home/config.ts"
import { userPath } from "../../workflows/homes/home/home.ts"
import { readConfig } from "../../workflows/homes/home/homeRecord.ts"
import { collect } from "../../workflows/homes/upkeep/collect.ts"
import { describeEnvironments, describeInstalls } from "../../workflows/homes/upkeep/describe.ts"
import { examine } from "../../workflows/homes/upkeep/doctor.ts"
import { repackage } from "../../workflows/homes/upkeep/repackage.ts"
import * as argument from "../syntax/argument.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"
import { type HomeCommands, homeCommand } from "./command.ts"

const USUALLY_KEPT = 10

export const UPKEEP_COMMANDS: HomeCommands = {
  list: () =>
    homeCommand("list", {
      summary: "List the installs, each with its dependencies",
      options: {
        environments: option.flag("-e --environments", "List the environments and their generations instead")
      },
      onlyReads: true,
      run: (home, { options }) =>
        Effect.flatMap(options.environments ? describeEnvironments(home) : describeInstalls(home), print)
    }),
  gc: () =>
    homeCommand("gc", {
      summary: "Remove what killed commands left, and on request what is old or unused",
      options: {
        environments: option.flag("-e --prune-environments", "Remove old commits' environments, and old generations"),
        keep: option.number("--keep-latest N", `With -e, keep N of each in place of ${USUALLY_KEPT}`),
        prunePackages: option.flag(
          "-p --prune-packages",
          "Remove the installs, builds and downloads that no generation uses"
        ),
        dryRun: option.flag("-n --dry-run", "Only say what would go")
      },
      run: (home, { options: { environments, keep, ...options } }) => {
        if (keep !== undefined && (!environments || !Number.isInteger(keep) || keep < 0)) {
          return new UsageError({ problem: "--keep-latest goes with -e, and takes a whole number" })
        }
        return collect(home, { ...options, keepLatest: environments ? (keep ?? USUALLY_KEPT) : undefined })
      }
    }),
  doctor: () =>
    homeCommand("doctor", {
      summary: "Check the default repository, and the programs that builds need",
      options: {
        ping: option.flag("--ping", "Only answer pong"),
        version: option.flag("--version --revision", "Only print reeve's version")
      },
      onlyReads: true,
      run: (home, { options: { ping, version } }) =>
        ping || version ? printLines([...(ping ? ["pong"] : []), ...(version ? [REEVE_VERSION] : [])]) : examine(home)
    }),
  relocate: () =>
    homeCommand("relocate", {
      summary: "Point the binaries below a folder at their libraries",
      usage: "[PATH]",
      args: { path: argument.optional },
      options: {
        spec: option.text("--spec SPEC", "As the flag --relocate of a source; by default SELF,AUTO"),
        dryRun: option.flag("-n --dry-run", "Only say what would change"),
        scan: option.flag("--scan --rescan", "List the libraries of all installs, which AUTO looks through")
      },
      run: (home, { options: { spec, dryRun, scan }, args: { path } }) =>
        Effect.gen(function* () {
          if (scan === (path !== undefined) || (scan && spec))
            return yield* new UsageError({ problem: "give either a path, or --scan alone" })
          const folder = yield* userPath(path ?? "")
          yield* printLines(
            yield* scan
              ? installedLibraries(home)
              : relocate(home, { spec: spec ?? "SELF,AUTO", folder, prefix: folder, dryRun })
          )
        })
    }),
  repackage: () =>
    homeCommand("repackage", {
      summary: "Pack installs as archives, and print manifest lines for them",
      usage: "-d DIR NAME...",
      args: { words: argument.some },
      options: {
        folder: option.text("-d --dir DIR", "Write the archives here"),
        url: option.text("-u --url URL", "Where that folder will be served"),
        force: option.flag("-f --force", "Replace archives that are there"),
        noDependencies: option.flag("--no-deps", "Leave dependencies out"),
        extras: option.each("-e --extra FLAGS", "Add this to each line")
      },
      run: (home, { options: { folder, ...options }, args: { words } }) =>
        folder === undefined
          ? new UsageError({ problem: "-d is needed" })
          : repackage(home, words, { ...options, folder })
    }),
  brew: () =>
    homeCommand("brew", {
      summary: "Run the Homebrew that the home uses",
      usage: "ARGUMENT...",
      passesOn: "tool",
      onlyReads: true,
      run: (home, { passedOn: words }) => Effect.flatMap(findBrew(home), (brew) => handOverTo([brew, ...words]))
    }),
  "home config": () =>
    homeCommand("home config", {
      summary: "Keep keys and values in the home, for your own scripts",
      usage: "[KEY [VALUE]]...",
      args: { words: argument.any },
      options: {
        get: option.flag("--get", "Print the values of the keys, as by default"),
        list: option.flag("--list", "Print every KEY=VALUE"),
        set: option.flag("--set", "Set each KEY to the VALUE after it"),
        delete: option.flag("--delete", "Remove the keys"),
        clear: option.flag("--clear", "Remove every key")
      },
      run: (home, { options: { get, list, set, delete: remove, clear }, args: { words } }) =>
        Effect.gen(function* () {
          yield* atMostOne({ "--get": get, "--list": list, "--set": set, "--delete": remove, "--clear": clear })
          if ((list || clear) === words.length > 0 || (set && words.length % 2 > 0)) {
            return yield* new UsageError({
              problem: "--list and --clear take no keys, --set takes pairs, and the rest take keys"
            })
          }
          if (set) return yield* setConfig(home, words)
          if (remove) return yield* deleteConfig(home, words)
          if (clear) return yield* clearConfig(home)
          yield* printLines(yield* list ? listConfig(home) : readConfig(home, words))
        })
    })
}
