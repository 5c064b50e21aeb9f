import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors/errors.ts"
import { rollBack } from "../../workflows/homes/environments/generations.ts"
import { findTarget, linkFolders, linkSources, unlink } from "../../workflows/homes/environments/link.ts"
import type { Home } from "../../workflows/homes/home/home.ts"
import { withHomeShared } from "../../workflows/homes/home/locks.ts"
import { installAndResolve } from "../../workflows/homes/install/installList.ts"
import { checkLock, writeLock } from "../../workflows/homes/install/writeLockFile.ts"
import { requirementsOfWords } from "../../workflows/homes/manifest/sourceList.ts"
import * as argument from "../syntax/argument.ts"
import type { Values } from "../syntax/option.ts"
import * as option from "../syntax/option.ts"
import { atMostOne } from "../syntax/usage.ts"
import { type HomeCommands, homeCommand } from "./command.ts"

const REQUIREMENTS = {
  usage: "(URL [FLAG...] | MANIFEST.txt)...",
  args: { words: argument.some },
  passesOn: "requirements"
} as const

const TARGET_OPTIONS = {
  environment: option.text("-e --environment NAME", "Change this environment instead of the default repository's"),
  repo: option.text("-r --repo REPO", "Change the environment of this repository's branch"),
  directory: option.text("-d --directory DIR", "Change this directory in place, and preserve its other files")
}

export const PLAN_OPTIONS = {
  strict: option.flag("--strict", "Fail if two packages have the same file"),
  dryRun: option.flag("--dry-run", "Print the planned links, and link nothing")
}

const targetOf = (home: Home, options: Partial<Values<typeof TARGET_OPTIONS>>) =>
  Effect.andThen(
    atMostOne({ "-e": options.environment, "-r": options.repo, "-d": options.directory }),
    findTarget(home, options)
  )

export const LINK_COMMANDS: HomeCommands = {
  install: () =>
    homeCommand("install", {
      summary: "Download, build and install sources, without linking them",
      examples: [["reeve install git+https://git.example/rigkit.git", "Install the latest commit of a git repository"]],
      ...REQUIREMENTS,
      options: { force: option.flag("--force", "Rebuild sources that are already installed") },
      run: (home, { options, args: { words } }) =>
        Effect.flatMap(requirementsOfWords(home, words), (list) =>
          withHomeShared(home)(installAndResolve(home, list, options))
        )
    }),
  link: () =>
    homeCommand("link", {
      summary: "Install sources, and link them into an environment",
      examples: [["reeve link -e tools manifest.txt", "Link a manifest's sources into the environment named tools"]],
      ...REQUIREMENTS,
      options: {
        ...TARGET_OPTIONS,
        reinstall: option.flag("--reinstall", "Rebuild sources that are already installed"),
        noInstall: option.flag("--no-install", "Link only sources that are already installed"),
        force: option.flag("--force", "Relink sources that are already linked"),
        raw: option.flag("--raw", "Link plain directories directly, without installing them"),
        subset: option.each("--subset NAME", "Use only this source; repeat the option for more"),
        ...PLAN_OPTIONS
      },
      run: (home, { options, args: { words } }) =>
        Effect.gen(function* () {
          const { raw, reinstall, noInstall, subset } = options
          yield* atMostOne({ "--raw": raw, "--reinstall": reinstall, "--no-install": noInstall })
          yield* atMostOne({ "--raw": raw, "--subset": subset })
          const target = yield* targetOf(home, options)
          if (raw) return yield* linkFolders(home, target, words, options)
          yield* linkSources(
            home,
            target,
            { words, subset, install: { force: reinstall, onlyInstalled: noInstall } },
            options
          )
        })
    }),
  lock: () =>
    homeCommand("lock", {
      summary: "Pin a manifest's exact packages, commits and archives in reeve.lock",
      examples: [
        ["reeve lock", "Write reeve.lock beside the manifest here, or the default repository's"],
        ["reeve lock --update rigkit", "Move one entry to its newest version"]
      ],
      usage: "[MANIFEST]",
      args: { file: argument.optional },
      options: {
        update: option.each("--update NAME", "Update this source or package, and only what must change with it"),
        updateAll: option.flag("--update-all", "Update everything"),
        check: option.flag("--check", "Change nothing, and fail if the lock file does not match the manifest")
      },
      run: (home, { options, args: { file } }) =>
        Effect.andThen(
          atMostOne({ "--update": options.update, "--update-all": options.updateAll, "--check": options.check }),
          options.check ? checkLock(home, file) : writeLock(home, file, options.updateAll ? "all" : options.update)
        )
    }),
  unlink: () =>
    homeCommand("unlink", {
      summary: "Remove packages from an environment, with dependencies that only they need",
      examples: [["reeve unlink -e tools rigkit", "Remove rigkit from the environment named tools"]],
      usage: "NAME...",
      args: { words: argument.some },
      options: { ...TARGET_OPTIONS, dryRun: PLAN_OPTIONS.dryRun },
      run: (home, { options, args: { words } }) =>
        Effect.flatMap(targetOf(home, options), (target) => unlink(home, target, words, options))
    }),
  rollback: () =>
    homeCommand("rollback", {
      summary: "Return an environment to an earlier generation (its state before a change)",
      examples: [
        ["reeve rollback", "Undo the last change to the default environment"],
        ["reeve rollback -e tools --to 3", "Return to generation 3 of the environment named tools"]
      ],
      options: {
        environment: TARGET_OPTIONS.environment,
        repo: TARGET_OPTIONS.repo,
        to: option.number("--to N", "Go to the generation with this number in reeve list -e")
      },
      run: (home, { options }) =>
        Effect.flatMap(targetOf(home, options), ({ name, isDirectory }) =>
          isDirectory
            ? new Refusal({
                code: "unsupported",
                problem: `${name} is outside the home, and has no generations`,
                hint: "link the earlier versions again"
              })
            : withHomeShared(home)(rollBack(home, name, options.to))
        )
    })
}
