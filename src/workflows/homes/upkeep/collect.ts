// `reeve gc`. Marks the installs that environments reach, and those that these were built against, and sweeps the rest.
// It removes only what is shown to be both unreachable and reeve's own: what VEE or a person made stays, and so does
// whatever an unreadable record may need. It has the home alone, so no install that is under way can look like litter.

import * as Effect from "effect/Effect"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { Install } from "../../../domain/home/installs.ts"
import { checkInnerPath } from "../../../domain/manifest/names.ts"
import { absolutePath, baseName, joinPath, liesIn, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Output } from "../../../services/Output.ts"
import { caution } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"
import { entriesIn, exists, linkTargetOf, namesIn, realPathOf, removeUpTo } from "../../support/files/files.ts"
import { replaceLink } from "../../support/files/replace.ts"
import { type Denials, reportDenials, skipIfDenied } from "../home/denials.ts"
import { notedDownloads, removeDownload } from "../home/downloads.ts"
import { FRESH_NAME, type Home, inHome, PARTIAL } from "../home/home.ts"
import { withHomeAlone } from "../home/locks.ts"
import { isDenied } from "../home/sharing.ts"
import { surveyInstalls, usableInstalls } from "../installRecords/installs.ts"
import { isUnfinished, removeInstall, repair } from "../installRecords/place.ts"
import { collectEnvironments, type Discard } from "./collectEnvironments.ts"

export interface CollectOptions {
  /** If given: how many commit environments each repository keeps, and how many generations each environment. */
  readonly keepLatest: number | undefined
  readonly prunePackages: boolean
  readonly dryRun: boolean
}

const BUILD_NAME = new RegExp(String.raw`^(?:develop-)?${FRESH_NAME}(?:\.log(?:\.said|\.wheel)?)?$`)
const PARTIAL_NAME = new RegExp(`^\\${PARTIAL}${FRESH_NAME}$`)

/** By real paths and by names, since the home may have been reached by another path when they were linked. */
const reachable = (home: Home, installs: ReadonlyArray<Install>, roots: ReadonlyArray<string>, denials: Denials) =>
  Effect.gen(function* () {
    const realOf = (path: string) => Effect.map(skipIfDenied(denials, realPathOf(path)), (real) => real ?? path)
    const folders = yield* Effect.forEach(installs, ({ folder }) => realOf(folder))
    const tails = installs.map(({ folder }) => `${folder.slice(parentFolder(inHome(home, "installs")).length)}/`)
    const reached = new Set<Install>()
    const paths = new Set(roots)
    for (const path of paths) {
      const real = yield* realOf(path)
      for (const [i, install] of installs.entries()) {
        if (!liesIn(real, folders[i] as string) && !`${path}/`.includes(tails[i] as string)) continue
        reached.add(install)
        for (const prefix of Object.values(install.record.prefixes)) paths.add(prefix)
      }
    }
    return { kept: installs.filter((install) => reached.has(install)), paths: [...paths] }
  })

/** Attempts are told apart by their names alone. */
const sweepBuilds = (
  home: Home,
  folder: string,
  isJunk: (name: string) => boolean,
  discard: Discard
): Effect.Effect<void, FsError | InvalidFile, Services> =>
  Effect.gen(function* () {
    for (const { name, kind } of (yield* skipIfDenied([], entriesIn(folder))) ?? []) {
      const path = joinPath(folder, name)
      if (!BUILD_NAME.test(name)) {
        if (kind === "folder") yield* sweepBuilds(home, path, isJunk, discard)
      } else if (isJunk(name.replace(/\.log$/, ""))) yield* discard(path, removeUpTo(inHome(home, "builds"), path))
    }
  })

const mendOptLinks = (home: Home, kept: ReadonlyArray<Install>, discard: Discard) =>
  Effect.gen(function* () {
    for (const name of yield* namesIn(inHome(home, "opt"))) {
      const path = inHome(home, "opt", name)
      const target = yield* linkTargetOf(path)
      if (!target || !liesIn(absolutePath(parentFolder(path), target), inHome(home, "installs"))) continue
      if ((yield* skipIfDenied([], exists(path))) !== false) continue
      const newest = kept.find(({ record }) => record.name === name)
      yield* discard(`the link ${path}`, newest ? replaceLink(path, newest.folder) : (yield* Fs).remove(path))
    }
  })

/** With `isSure`, no install that could not be read may need any of them. */
const pruneSources = (
  home: Home,
  { kept, gone, isSure }: { kept: ReadonlyArray<Install>; gone: ReadonlyArray<Install>; isSure: boolean },
  discard: Discard
) =>
  Effect.gen(function* () {
    const buildsOf = (installs: ReadonlyArray<Install>) => new Set(installs.map(({ record }) => baseName(record.build)))
    const needed = buildsOf(kept)
    const spent = buildsOf(gone)
    yield* sweepBuilds(home, inHome(home, "builds"), (name) => (isSure ? !needed.has(name) : spent.has(name)), discard)
    if (!isSure) return
    const top = `${inHome(home, "packages")}/`
    // An earlier reeve left no notes, but the records of its installs name what it fetched.
    const recorded = gone.flatMap(({ record: { cache } }) => (cache?.startsWith(top) ? cache.slice(top.length) : []))
    for (const name of new Set([...(yield* notedDownloads(home, [])), ...recorded])) {
      const isNeeded = kept.some(({ record }) => record.cache?.endsWith(`/packages/${name}`))
      if (!isNeeded && name && checkInnerPath("download", name)._tag === "Right")
        yield* discard(top + name, removeDownload(home, name))
    }
  })

const collectInHome = (home: Home, { keepLatest, prunePackages, dryRun }: CollectOptions) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const output = yield* Output
    const discard: Discard = (what, removal) =>
      Effect.andThen(
        dryRun ? Effect.void : removal,
        output.print(`${dryRun ? "would remove" : "removed"} ${what}\n`)
      ).pipe(
        Effect.as(true),
        Effect.catchIf(isDenied, ({ message }) => Effect.as(caution(`${what} stays: ${message}`), false))
      )
    const closedUsers: Denials = []
    const roots = yield* collectEnvironments(home, keepLatest, discard, closedUsers)
    const first = yield* surveyInstalls(home)
    for (const install of first.installs) {
      const { folder } = install
      if (yield* isUnfinished(install)) yield* discard(`what a killed build left of ${folder}`, repair(home, folder))
      else if ((yield* skipIfDenied([], exists(folder))) === false)
        yield* discard(`the record of ${folder}`, removeInstall(home, folder))
    }
    const partial = (yield* namesIn(inHome(home, "packages"))).filter((name) => PARTIAL_NAME.test(name))
    for (const path of [...first.litter, ...partial.map((name) => inHome(home, "packages", name))])
      yield* discard(path, fs.remove(path))

    const { installs: all, denials } = yield* surveyInstalls(home)
    // One that is to be restored, as in a dry run, still needs what it did.
    const installs = all.filter(({ record }) => record.state !== "building")
    const reach = yield* reachable(home, installs, prunePackages ? roots : [], closedUsers)
    // An install that cannot be read may have been built against any other.
    const closed = denials.map(({ path }) => path.replace(/\/\.([^/]+)\.json$/, "/$1").slice(home.root.length))
    const isSure = closedUsers.length === 0 && !reach.paths.some((path) => closed.some((each) => path.includes(each)))
    yield* reportDenials([...closedUsers, ...denials], "it stays, with all that it may need")
    const unused = prunePackages && isSure ? installs.filter((install) => !reach.kept.includes(install)) : []
    const gone = yield* Effect.filter(unused, ({ folder }) => discard(folder, removeInstall(home, folder)))
    const kept = installs.filter((install) => !gone.includes(install))
    yield* mendOptLinks(home, yield* usableInstalls(kept), discard)
    if (prunePackages) yield* pruneSources(home, { kept, gone, isSure: denials.length === 0 }, discard)
  })

export const collect = (home: Home, options: CollectOptions) =>
  Effect.gen(function* () {
    const names = (yield* namesIn(home.root)).filter((name) => name !== ".locks")
    if (names.length === 0) return
    const isHome =
      ["reeve-home.json", "vee-index.sqlite"].some((name) => names.includes(name)) ||
      ["installs", "environments"].every((name) => names.includes(name))
    if (!isHome)
      return yield* new Refusal({
        code: "wrong-folder",
        problem: `${home.root} is not a home`,
        hint: "check --home and $VEE"
      })
    yield* withHomeAlone(home)(collectInHome(home, options))
  })
