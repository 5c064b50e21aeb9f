// The commands that copy, move, hide and remove installed packages.

import * as Effect from "effect/Effect"
import { isFamilyName } from "../../domain/requirement/requirement.ts"
import { isVersion } from "../../domain/version/version.ts"
import { printLines } from "../../services/Output.ts"
import { copyNamed, moveNamed } from "../../workflows/publishing/copy/copyNamed.ts"
import {
  hideNamedPackage,
  removeLongHidden,
  removeNamedFamily,
  removeNamedPackage
} from "../../workflows/publishing/store/removeNamed.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type Commands, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"
import { NO_GUARD } from "./guardOption.ts"
import { WHERE_OPTIONS, whereOf } from "./resolveOptions.ts"

const KEEP_TIMESTAMP = option.flag("-k --keep-timestamp", "Preserve the package's timestamp")
const FORCE = option.flag("-f --force", "Continue even if the package is not relocatable")
const DRY_RUN = option.flag("--dry-run", "Show what would be done, and change nothing")

const cp = () =>
  rezCommand("cp", {
    summary: "Copy a package to another repository, name or version",
    examples: [["reeve cp rigkit-2.1.0 --dest-path /studio/packages", "Copy a package to another repository"]],
    usage: "[REQUEST]",
    args: { request: argument.optional },
    options: {
      destination: option.text("--dest-path DIR", "The repository to copy to; by default its own"),
      ...WHERE_OPTIONS,
      rename: option.text("--rename NAME", "Give the copy this name"),
      reversion: option.text("--reversion VERSION", "Give the copy this version"),
      variants: option.list("--variants INDEX", "Copy only these variants"),
      uri: option.text("--variant-uri URI", "Copy this variant instead of a request"),
      overwrite: option.flag("-o --overwrite", "Replace variants that already exist"),
      shallow: option.flag("-s --shallow", "Symlink the payload's top-level entries instead of copying them"),
      followSymlinks: option.flag("--follow-symlinks", "Copy the targets of symlinks"),
      keepTimestamp: KEEP_TIMESTAMP,
      force: FORCE,
      allowEmpty: option.flag("--allow-empty", "Allow a repository with no packages, which is often a mistyped path"),
      dryRun: DRY_RUN
    },
    run: ({ options, args: { request } }) =>
      Effect.gen(function* () {
        const { rename, reversion, uri, destination } = options
        yield* atMostOne({ "a request": request, "--variant-uri": uri })
        yield* atMostOne({ "--variants": options.variants, "--variant-uri": uri })
        if ((request ?? uri) === undefined || (destination ?? rename ?? reversion) === undefined)
          return yield* new UsageError({ problem: "name a package, and give --dest-path, --rename or --reversion" })
        if (!isFamilyName(rename ?? "a") || !isVersion(reversion ?? ""))
          return yield* new UsageError({ problem: "the new name or version is not a valid one" })
        yield* printLines(yield* copyNamed(yield* loadSite, { ...options, ...whereOf(options), request }))
      })
  })

const mv = () =>
  rezCommand("mv", {
    summary: "Move a package: copy it to another repository, and ignore the original",
    examples: [["reeve mv rigkit-1.0.0 /studio/packages --dest-path /studio/archive", "Archive an old version"]],
    usage: "NAME-VERSION [DIR]",
    args: { exact: argument.required, path: argument.optional },
    options: {
      destination: option.text("-d --dest-path DIR", "The repository to move it to"),
      keepTimestamp: KEEP_TIMESTAMP,
      force: FORCE,
      noGuard: NO_GUARD
    },
    run: ({ options, args: { exact, path } }) =>
      Effect.gen(function* () {
        const { destination } = options
        if (destination === undefined) return yield* new UsageError({ problem: "give --dest-path" })
        yield* printLines(yield* moveNamed(yield* loadSite, exact, { ...options, path, destination }))
      })
  })

const rm = () =>
  rezCommand("rm", {
    summary: "Remove a package, a family, or packages that have long been ignored",
    examples: [
      ["reeve rm --package rigkit-1.0.0 /studio/packages", "Remove one version"],
      ["reeve rm --ignored-since 30 --dry-run", "List what has been ignored for 30 days"]
    ],
    usage: "[DIR]",
    args: { path: argument.optional },
    options: {
      exact: option.text("-p --package NAME-VERSION", "Remove this package, ignored or not"),
      family: option.text("-f --family NAME", "Remove this family, if it is empty"),
      forceFamily: option.flag("--force-family", "With -f, remove its packages too"),
      days: option.number(
        "-i --ignored-since DAYS",
        "Remove the packages that have been ignored for at least DAYS days"
      ),
      dryRun: DRY_RUN,
      noGuard: NO_GUARD
    },
    run: ({ options: { exact, family, forceFamily, days, dryRun, noGuard }, args: { path } }) =>
      Effect.gen(function* () {
        yield* atMostOne({ "--package": exact, "--family": family, "--ignored-since": days })
        if ((exact ?? family ?? days) === undefined || (forceFamily && !family))
          return yield* new UsageError({
            problem: "give --package, --ignored-since, or --family with or without --force-family"
          })
        const site = yield* loadSite
        if (days !== undefined) return yield* removeLongHidden(site, days, { path, dryRun, noGuard })
        if (family) return yield* removeNamedFamily(site, family, forceFamily, { path, dryRun, noGuard })
        yield* removeNamedPackage(site, exact ?? "", { path, dryRun, noGuard })
      })
  })

const ignore = () =>
  rezCommand("pkg-ignore", {
    summary: "Ignore a package, which hides it from new resolves, or undo that",
    examples: [
      ["reeve pkg-ignore rigkit-2.1.0 /studio/packages", "Hide a bad release, and leave its files for saved contexts"]
    ],
    usage: "NAME-VERSION [DIR]",
    args: { exact: argument.required, path: argument.optional },
    options: {
      unignore: option.flag("-u --unignore", "Make an ignored package visible again"),
      allowMissing: option.flag("-a --allow-missing", "Allow a package that does not exist yet"),
      noGuard: NO_GUARD
    },
    run: ({ options: { unignore, allowMissing, noGuard }, args: { exact, path } }) =>
      Effect.gen(function* () {
        const hasChanged = yield* hideNamedPackage(yield* loadSite, exact, {
          path,
          hidden: !unignore,
          allowMissing,
          noGuard
        })
        yield* printLines([`${exact} ${hasChanged ? "is now" : "was already"} ${unignore ? "shown" : "hidden"}`])
      })
  })

export const MOVING_COMMANDS: Commands = { cp, mv, rm, "pkg-ignore": ignore }
