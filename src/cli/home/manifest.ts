// The commands with which a team changes its manifest.

import * as Effect from "effect/Effect"
import { VERSION_PARTS } from "../../domain/manifest/edit.ts"
import { Host } from "../../services/Host.ts"
import { print } from "../../services/Output.ts"
import { handOverTo } from "../../workflows/homes/exec/handOver.ts"
import { handOverToGit } from "../../workflows/homes/exec/runGit.ts"
import { commitRepo, pushRepo } from "../../workflows/homes/manifestRepos/commit.ts"
import { pinCheckout, sweepManifest } from "../../workflows/homes/manifestRepos/pin.ts"
import { findRepo, manifestOf } from "../../workflows/homes/manifestRepos/repos.ts"
import { warnOfStaleLock } from "../../workflows/homes/manifestRepos/staleLock.ts"
import { describeStatus } from "../../workflows/homes/manifestRepos/status.ts"
import * as argument from "../syntax/argument.ts"
import * as option from "../syntax/option.ts"
import { atMostOne } from "../syntax/usage.ts"
import { type HomeCommands, homeCommand, REPO_OPTION } from "./command.ts"

export const MANIFEST_COMMANDS: HomeCommands = {
  add: () =>
    homeCommand("add", {
      summary: "Pin a source in the manifest to the commit of its checkout",
      examples: [
        ["reeve add rigkit", "Pin rigkit to the commit that you have checked out"],
        ["reeve add --init rigkit", "Add it to a manifest that does not list it yet"]
      ],
      usage: "[CHECKOUT]",
      args: { checkout: argument.optional },
      options: {
        repo: REPO_OPTION,
        init: option.flag("--init", "Add a line if the manifest has none for it"),
        update: option.flag("--update", "Pin every git source to the tip of its default branch"),
        bake: option.flag("--bake-installed", "Pin every git source to what is installed"),
        checksums: option.flag("--checksum", "Give every fetched archive a checksum")
      },
      run: (home, { options: { repo: name, init, update, bake, checksums }, args: { checkout } }) =>
        Effect.gen(function* () {
          const single = init || checkout !== undefined
          yield* atMostOne({ "a checkout": single, "--update": update, "--bake-installed": bake })
          yield* atMostOne({ "a checkout": single, "--checksum": checksums })
          const repo = yield* findRepo(home, name)
          const baked = bake ? "installed" : undefined
          const pins = update ? "tip" : baked
          yield* pins || checksums
            ? sweepManifest(home, repo, { pins, checksums })
            : pinCheckout(home, repo, checkout ?? ".", init)
          yield* warnOfStaleLock(home, repo)
        })
    }),
  commit: () =>
    homeCommand("commit", {
      summary: "Increase the manifest's version, and commit it",
      examples: [["reeve commit --minor -m 'Add rigkit'", "Commit as a new minor version"]],
      options: {
        repo: REPO_OPTION,
        message: option.text("-m --message TEXT", "Use this message, and open no editor"),
        major: option.flag("--major", "Increase the first number of the version"),
        minor: option.flag("--minor", "Increase the second number"),
        patch: option.flag("--patch", "Increase the third number (the default)"),
        micro: option.flag("--micro", "Increase the fourth number")
      },
      run: (home, { options }) =>
        Effect.gen(function* () {
          yield* atMostOne(Object.fromEntries(VERSION_PARTS.map((part) => [`--${part}`, options[part]])))
          yield* commitRepo(
            home,
            yield* findRepo(home, options.repo),
            VERSION_PARTS.find((part) => options[part]) ?? "patch",
            options.message
          )
        })
    }),
  push: () =>
    homeCommand("push", {
      summary: "Push an environment repository, but not the checkouts of its sources",
      examples: [["reeve push", "Share the manifest that you committed"]],
      options: { repo: REPO_OPTION },
      run: (home, { options }) =>
        findRepo(home, options.repo).pipe(
          Effect.tap((repo) => warnOfStaleLock(home, repo)),
          Effect.flatMap(pushRepo)
        )
    }),
  edit: () =>
    homeCommand("edit", {
      summary: "Open the manifest in $EDITOR",
      examples: [["reeve edit", "Edit the default repository's manifest"]],
      options: { repo: REPO_OPTION },
      onlyReads: true,
      run: (home, { options }) =>
        Effect.gen(function* () {
          const file = yield* manifestOf(yield* findRepo(home, options.repo))
          // As for git, the variable is shell code, and may hold options.
          yield* handOverTo(["/bin/sh", "-c", `${(yield* Host).environment.EDITOR || "vim"} "$@"`, "editor", file])
        })
    }),
  git: () =>
    homeCommand("git", {
      summary: "Run git in an environment repository",
      examples: [["reeve git log --oneline", "Show the manifest's history"]],
      usage: "ARGUMENT...",
      passesOn: "tool",
      options: { repo: REPO_OPTION, stree: option.flag("--stree", "Open SourceTree there instead") },
      onlyReads: true,
      run: (home, { options, passedOn: words }) =>
        Effect.flatMap(findRepo(home, options.repo), ({ folder }) =>
          options.stree ? handOverTo(["stree", folder, ...words]) : handOverToGit(home, folder, words)
        )
    }),
  "repo status": () =>
    homeCommand("repo status", {
      summary: "Compare the manifest, your development checkouts and their remotes",
      examples: [["reeve repo status --fetch", "See what is not yet committed, pushed or pinned"]],
      usage: "[NAME...]",
      args: { words: argument.any },
      options: {
        repo: REPO_OPTION,
        fetch: option.flag("--fetch", "Fetch into the checkouts first"),
        allCheckouts: option.flag("--all-dev", "Also show checkouts that the manifest does not list")
      },
      run: (home, { options, args: { words } }) =>
        findRepo(home, options.repo).pipe(
          Effect.flatMap((repo) => describeStatus(home, repo, { ...options, names: words })),
          Effect.flatMap(print)
        )
    })
}
