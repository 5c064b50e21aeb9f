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
  environment: option.text("-e --environment NAME", "Change this environment, in place of the default repository's"),
  repo: option.text("-r --repo REPO", "Change the environment of this repository's branch"),
  directory: option.text("-d --directory DIR", "Change this folder in place, beside what it holds")
}

export const PLAN_OPTIONS = {
  strict: option.flag("--strict", "Fail if two packages have the same file"),
  dryRun: option.flag("--dry-run", "Print the plan of links, and make none")
}

const targetOf = (home: Home, options: Partial<Values<typeof TARGET_OPTIONS>>) =>
  Effect.andThen(
    atMostOne({ "-e": options.environment, "-r": options.repo, "-d": options.directory }),
    findTarget(home, options)
  )

export const LINK_COMMANDS: HomeCommands = {
  install: () =>
    homeCommand("install", {
      summary: "Fetch, build and install sources, and link them nowhere",
      ...REQUIREMENTS,
      options: { force: option.flag("--force", "Build again what is installed") },
      run: (home, { options, args: { words } }) =>
        Effect.flatMap(requirementsOfWords(home, words), (list) =>
          withHomeShared(home)(installAndResolve(home, list, options))
        )
    }),
  link: () =>
    homeCommand("link", {
      summary: "Install sources, and link them into an environment",
      ...REQUIREMENTS,
      options: {
        ...TARGET_OPTIONS,
        reinstall: option.flag("--reinstall", "Build again what is installed"),
        noInstall: option.flag("--no-install", "Use only what is installed"),
        force: option.flag("--force", "Link again what is linked"),
        raw: option.flag("--raw", "Link plain folders where they are"),
        subset: option.each("--subset NAME", "Take only this source, and others so named"),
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
      summary: "Record the exact packages, commits and archives of a manifest in reeve.lock beside it",
      usage: "[MANIFEST]",
      args: { file: argument.optional },
      options: {
        update: option.each(
          "--update NAME",
          "Move this source or package to its newest, and only what must move with it"
        ),
        updateAll: option.flag("--update-all", "Move everything"),
        check: option.flag("--check", "Change nothing, and fail if the lock is not for the manifest as it is")
      },
      run: (home, { options, args: { file } }) =>
        Effect.andThen(
          atMostOne({ "--update": options.update, "--update-all": options.updateAll, "--check": options.check }),
          options.check ? checkLock(home, file) : writeLock(home, file, options.updateAll ? "all" : options.update)
        )
    }),
  unlink: () =>
    homeCommand("unlink", {
      summary: "Take packages out of an environment, with the dependencies that only they need",
      usage: "NAME...",
      args: { words: argument.some },
      options: { ...TARGET_OPTIONS, dryRun: PLAN_OPTIONS.dryRun },
      run: (home, { options, args: { words } }) =>
        Effect.flatMap(targetOf(home, options), (target) => unlink(home, target, words, options))
    }),
  rollback: () =>
    homeCommand("rollback", {
      summary: "Return an environment to its earlier generation",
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
