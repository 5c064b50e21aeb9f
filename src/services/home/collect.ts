// Removes what nothing can reach. What VEE made has no record, and stays, apart from its downloads.
import * as Effect from "effect/Effect"
import type { Member } from "../../domain/home/records.ts"
import { joinPath } from "../../domain/text/path.ts"
import { Fs } from "../Fs.ts"
import { entriesIn, exists } from "../files/files.ts"
import { replaceLink } from "../files/replace.ts"
import { allInstalls, type Install, wholeOnes } from "../install/installs.ts"
import { removeInstall, repair } from "../install/place.ts"
import { Output } from "../Output.ts"
import { collectEnvironments, type Discard } from "./collectEnvironments.ts"
import { type Home, inHome, PARTIAL, type Work } from "./home.ts"
import { withHomeAlone } from "./locks.ts"

export interface CollectOptions {
  /** If given: how many commit environments each repository keeps, and how many generations each environment. */
  readonly keepLatest: number | undefined
  readonly prunePackages: boolean
  readonly dryRun: boolean
}

const BUILD_NAME = /^(?:develop-)?\d{12}-[\da-f]{8}(?:\.log.*)?$/
const HOMEBREW = /\/packages\/(?:homebrew|linuxbrew)$/

/** By real paths, since the home may have been reached by another path when they were linked. */
const reachable = (installs: ReadonlyArray<Install>, members: ReadonlyArray<Member>): Work<Array<Install>> =>
  Effect.gen(function* () {
    const { realPath } = yield* Fs
    const folders = yield* Effect.forEach(installs, ({ folder }) => realPath(folder))
    const reached = new Set(yield* Effect.forEach(new Set(members.map(({ root }) => root)), realPath))
    for (const folder of reached) {
      for (const prefix of Object.values(installs[folders.indexOf(folder)]?.record.prefixes ?? {}))
        reached.add(yield* realPath(prefix))
    }
    return installs.filter((_, i) => reached.has(folders[i] as string))
  })

/** Discards what `isJunk` picks below `folder`, and looks no further into that or into what is `kept`. */
const sweep = (
  folder: string,
  kept: ReadonlySet<string>,
  isJunk: (path: string, name: string) => boolean,
  discard: Discard
): Work<void> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    for (const { name, kind } of yield* entriesIn(folder)) {
      const path = joinPath(folder, name)
      if (kept.has(path) || HOMEBREW.test(path)) continue
      if (isJunk(path, name)) yield* discard(path, fs.remove(path))
      else if (kind === "folder") yield* Effect.andThen(sweep(path, kept, isJunk, discard), fs.removeIfEmpty(path))
    }
  })

const mendOptLinks = (home: Home, kept: ReadonlyArray<Install>, discard: Discard): Work<void> =>
  Effect.gen(function* () {
    for (const { name, kind } of yield* entriesIn(inHome(home, "opt"))) {
      const [path, newest] = [inHome(home, "opt", name), kept.find(({ record }) => record.name === name)]
      if (kind === "link" && !(yield* exists(path)))
        yield* discard(`the link ${path}`, newest ? replaceLink(path, newest.folder) : (yield* Fs).remove(path))
    }
  })

export const collect = (home: Home, { keepLatest, prunePackages, dryRun }: CollectOptions): Work<void> =>
  Effect.gen(function* () {
    const [fs, output] = [yield* Fs, yield* Output]
    const discard: Discard = (what, removal) =>
      dryRun ? output.print(`would remove ${what}\n`) : Effect.andThen(removal, output.print(`removed ${what}\n`))
    const members = yield* collectEnvironments(home, keepLatest, discard)
    for (const { folder, record } of yield* allInstalls(home)) {
      if (record.state !== "installed") yield* discard(`what a killed build left of ${folder}`, repair(home, folder))
      else if (!(yield* exists(folder))) yield* discard(`the record of ${folder}`, removeInstall(home, folder))
    }
    const installs = yield* wholeOnes(yield* allInstalls(home))
    const kept = prunePackages ? yield* reachable(installs, members) : installs
    for (const { folder } of installs.filter((install) => !kept.includes(install)))
      yield* discard(folder, removeInstall(home, folder))
    yield* mendOptLinks(home, kept, discard)
    for (const { name } of (yield* entriesIn(inHome(home, "packages"))).filter((entry) =>
      entry.name.startsWith(PARTIAL)
    )) {
      yield* discard(inHome(home, "packages", name), fs.remove(inHome(home, "packages", name)))
    }
    if (!prunePackages) return
    const caches = kept.flatMap(({ record }) => record.cache ?? [])
    yield* sweep(
      inHome(home, "builds"),
      new Set(kept.flatMap(({ record }) => [record.build, `${record.build}.log`])),
      (_, name) => BUILD_NAME.test(name),
      discard
    )
    yield* sweep(
      inHome(home, "packages"),
      new Set(caches),
      (path) => !caches.some((cache) => cache.startsWith(`${path}/`)),
      discard
    )
  }).pipe(withHomeAlone(home))
