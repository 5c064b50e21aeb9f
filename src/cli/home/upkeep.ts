// The commands that look after a home.

import * as Effect from "effect/Effect"
import { REEVE_VERSION } from "../../domain/product/versions.ts"
import { print, printLines } from "../../services/Output.ts"
import { installedLibraries, relocate } from "../../workflows/homes/build/relocate.ts"
import { findBrew } from "../../workflows/homes/build/systemPackages.ts"
import { handOverTo } from "../../workflows/homes/exec/handOver.ts"
import { clearConfig, deleteConfig, listConfig, setConfig } from "../../workflows/homes/home/config.ts"
import { readConfig } from "../../workflows/homes/home/homeRecord.ts"
import { collect } from "../../workflows/homes/upkeep/collect.ts"
import { describeEnvironments, describeInstalls } from "../../workflows/homes/upkeep/describe.ts"
import { examine } from "../../workflows/homes/upkeep/doctor.ts"
import { repackage } from "../../workflows/homes/upkeep/repackage.ts"
import { userPath } from "../../workflows/support/files/files.ts"
import * as argument from "../syntax/argument.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"
import { type HomeCommands, homeCommand } from "./command.ts"

const USUALLY_KEPT = 10

export const UPKEEP_COMMANDS: HomeCommands = {
  list: () =>
    homeCommand("list", {
      summary: "List the installed sources, each with its dependencies",
      examples: [
        ["reeve list", "List what is installed in the home"],
        ["reeve list --environments", "List the environments and their generations"]
      ],
      options: {
        environments: option.flag("-e --environments", "List the environments and their generations instead")
      },
      onlyReads: true,
      run: (home, { options }) =>
        Effect.flatMap(options.environments ? describeEnvironments(home) : describeInstalls(home), print)
    }),
  gc: () =>
    homeCommand("gc", {
      summary: "Remove leftover temporary files, and optionally old environments and installs",
      examples: [["reeve gc --prune-environments --prune-packages --dry-run", "See what a full cleanup would remove"]],
      options: {
        environments: option.flag("-e --prune-environments", "Remove old commits' environments, and old generations"),
        keep: option.number("--keep-latest N", `With -e, keep N of each instead of ${USUALLY_KEPT}`),
        prunePackages: option.flag(
          "-p --prune-packages",
          "Remove the installs, builds and downloads that no generation uses"
        ),
        dryRun: option.flag("-n --dry-run", "Show what would be removed, and change nothing")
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
      examples: [["reeve doctor", "Check a new home before its first upgrade"]],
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
      summary: "Set the library search paths of the binaries below a directory",
      examples: [["reeve relocate --dry-run ./build", "See which binaries would change"]],
      usage: "[PATH]",
      args: { path: argument.optional },
      options: {
        spec: option.text(
          "--spec SPEC",
          "Where to find libraries, as in a source's --relocate flag; by default SELF,AUTO"
        ),
        dryRun: option.flag("-n --dry-run", "Show what would change, and change nothing"),
        scan: option.flag("--scan --rescan", "List the libraries of all installed sources, which AUTO searches")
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
      summary: "Pack installed sources as archives, and print manifest lines for them",
      examples: [["reeve repackage -d /srv/archives rigkit", "Pack a build, so that others need not compile it"]],
      usage: "-d DIR NAME...",
      args: { words: argument.some },
      options: {
        folder: option.text("-d --dir DIR", "Write the archives here"),
        url: option.text("-u --url URL", "The URL at which that directory will be served"),
        force: option.flag("-f --force", "Replace existing archives"),
        noDependencies: option.flag("--no-deps", "Leave dependencies out"),
        extras: option.each("-e --extra FLAGS", "Add these flags to each manifest line")
      },
      run: (home, { options: { folder, ...options }, args: { words } }) =>
        folder === undefined
          ? new UsageError({ problem: "-d is needed" })
          : repackage(home, words, { ...options, folder })
    }),
  brew: () =>
    homeCommand("brew", {
      summary: "Run the Homebrew that the home uses",
      examples: [["reeve brew list", "List the installed formulae"]],
      usage: "ARGUMENT...",
      passesOn: "tool",
      onlyReads: true,
      run: (home, { passedOn: words }) => Effect.flatMap(findBrew(home), (brew) => handOverTo([brew, ...words]))
    }),
  "home config": () =>
    homeCommand("home config", {
      summary: "Store keys and values in the home, for your own scripts",
      examples: [
        ["reeve home config --set site london", "Store a value"],
        ["reeve home config site", "Print it"]
      ],
      usage: "[KEY [VALUE]]...",
      args: { words: argument.any },
      options: {
        get: option.flag("--get", "Print the values of the keys (the default)"),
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
