// The first half of `reeve gc`: drops old environments and generations, and finds the roots that keep installs.

import * as Effect from "effect/Effect"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { trimmed } from "../../../domain/home/history.ts"
import { GenerationRecord } from "../../../domain/home/records.ts"
import { byKind, type Environment, foldersOf, isPathOf, oldCommits } from "../../../domain/home/retention.ts"
import { absolutePath, baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { caution } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"
import { entriesIn, linkTargetOf, namesIn, removeUpTo } from "../../support/files/files.ts"
import { directoryFile, knownDirectories } from "../environments/directory.ts"
import {
  ADOPTION_NAME,
  environmentNames,
  environmentPath,
  generationFile,
  generationsFolder,
  historiesFolder,
  historyFile,
  linkedFolder,
  readHistory
} from "../environments/generations.ts"
import { type Denials, skipIfDenied } from "../home/denials.ts"
import { FRESH_NAME, type Home, inHome } from "../home/home.ts"
import { readState, writeState } from "../home/state.ts"

/** Removes a thing, unless this is a dry run, and says so. Gives false if the user may not. */
export type Discard = (
  what: string,
  removal: Effect.Effect<unknown, FsError | InvalidFile, Services>
) => Effect.Effect<boolean, FsError | InvalidFile, Services>

const GENERATION_NAME = new RegExp(`^${FRESH_NAME}$`)

/** By name, since the home may have been reached by another path when it was made. */
const recordFileOf = (home: Home, folder: string): string =>
  generationFile(joinPath(generationsFolder(home), baseName(folder)))

const recordsOf = (files: ReadonlyArray<string>, denials: Denials) =>
  Effect.map(
    Effect.forEach(new Set(files), (file) => skipIfDenied(denials, readState(GenerationRecord, file))),
    (records) => records.filter((record) => record !== undefined)
  )

/** Gives those that stay. A version's environment goes with the commit's that it points at. */
const pruneEnvironments = (
  home: Home,
  all: ReadonlyArray<Environment>,
  count: number,
  discard: Discard,
  denials: Denials
) =>
  Effect.gen(function* () {
    const short = all.map((each) => ({ ...each, history: trimmed(each.history, each.linked, count) }))
    const { commits, versions, roots } = byKind(short)
    const files = roots.flatMap(foldersOf).map((folder) => recordFileOf(home, folder))
    const named = (yield* recordsOf(files, denials)).map(({ prefix }) => prefix)
    if (denials.length > 0) return [...all]
    const old = oldCommits(commits, count, named)
    const targets = yield* Effect.forEach(versions, ({ name }) => linkTargetOf(environmentPath(home, name)))
    const gone = [...versions.filter((_, i) => old.some((each) => isPathOf(targets[i], each))), ...old]
    const left: Array<Environment> = []
    for (const [i, each] of short.entries()) {
      const whole = all[i] as Environment
      // A real folder there is someone's own.
      const isGone = gone.includes(each) && (yield* linkTargetOf(environmentPath(home, each.name))) !== undefined
      const path = environmentPath(home, each.name)
      const file = historyFile(home, each.name)
      const dropped = whole.history.entries.length - each.history.entries.length
      if (isGone) {
        const removal = Effect.andThen(
          removeUpTo(inHome(home, "environments"), path),
          removeUpTo(historiesFolder(home), file)
        )
        if (!(yield* discard(path, removal))) left.push(whole)
      } else if (dropped === 0) left.push(each)
      else {
        const isDone = yield* discard(`${dropped} of the generations of ${each.name}`, writeState(file, each.history))
        left.push(isDone ? each : whole)
      }
    }
    return left
  })

/** Where a link leads, even if that cannot be reached from this machine. */
const leadsTo = (path: string) =>
  Effect.gen(function* () {
    const target = (yield* linkedFolder(path)) ?? (yield* linkTargetOf(path))
    return target && absolutePath(parentFolder(path), target)
  })

/** Where the links lead that someone has copied or renamed in `environments`, or that a killed run left. */
const linkedByHand = (
  folder: string,
  known: ReadonlyArray<string>,
  denials: Denials,
  depth = 0
): Effect.Effect<Array<string>, FsError, Fs> =>
  Effect.gen(function* () {
    const found: Array<string> = []
    for (const { name, kind } of (yield* skipIfDenied(denials, entriesIn(folder))) ?? []) {
      const path = joinPath(folder, name)
      if ((name.startsWith(".") && !ADOPTION_NAME.test(name)) || known.includes(path)) continue
      if (kind === "link") found.push((yield* skipIfDenied(denials, leadsTo(path))) ?? path)
      else if (kind === "folder" && depth < 2) found.push(...(yield* linkedByHand(path, known, denials, depth + 1)))
    }
    return found
  })

/** A generation with no record was a real folder that reeve took over, and any file in it is someone's. */
const sweepGenerations = (home: Home, reached: ReadonlySet<string>, discard: Discard) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const names = yield* namesIn(generationsFolder(home))
    for (const name of new Set(names.map((each) => each.replace(/\.json$/, "")))) {
      if (reached.has(name) || !GENERATION_NAME.test(name)) continue
      const path = joinPath(generationsFolder(home), name)
      const entries = names.includes(`${name}.json`) ? [] : yield* skipIfDenied([], fs.walk(path))
      if (entries?.every(({ kind }) => kind === "folder" || kind === "link"))
        yield* discard(path, Effect.andThen(fs.remove(path), fs.remove(generationFile(path))))
      else yield* caution(`${path} is no longer used, but holds files that reeve did not make, and so stays`)
    }
  })

/** Gives the folders that the generations and directories that stay are linked to. With any `denials`, all stay. */
export const collectEnvironments = (home: Home, keepLatest: number | undefined, discard: Discard, denials: Denials) =>
  Effect.gen(function* () {
    const present: Array<Environment> = []
    for (const name of yield* environmentNames(home, denials)) {
      const reading = Effect.all({ history: readHistory(home, name), linked: leadsTo(environmentPath(home, name)) })
      const found = yield* skipIfDenied(denials, reading)
      if (found?.linked) present.push({ name, ...found })
      else if (found)
        yield* discard(`the history of ${name}`, removeUpTo(historiesFolder(home), historyFile(home, name)))
    }
    const known = present.map(({ name }) => environmentPath(home, name))
    const byHand = yield* linkedByHand(inHome(home, "environments"), known, denials)
    const kept =
      keepLatest === undefined ? present : yield* pruneEnvironments(home, present, keepLatest, discard, denials)
    const folders = [...kept.flatMap(foldersOf), ...byHand]
    const directories = (yield* skipIfDenied(denials, knownDirectories(home))) ?? []
    const files = [...folders.map((folder) => recordFileOf(home, folder)), ...directories.map(directoryFile)]
    const roots = new Set(folders)
    for (const { members, made } of yield* recordsOf(files, denials))
      for (const root of [...members.map((member) => member.root), ...(made?.roots ?? [])]) if (root) roots.add(root)
    if (denials.length === 0) yield* sweepGenerations(home, new Set([...roots].map(baseName)), discard)
    return [...roots]
  })
