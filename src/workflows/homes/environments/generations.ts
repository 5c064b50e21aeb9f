// An environment is a link to a generation: a folder of links to installs, which is filled once and never changed.
// A change fills a new generation and then replaces the link in one rename, under the environment's lock. So a reader
// sees the old environment or the new one whole, whenever a command is killed, and a rollback only moves the link.

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { advance, currentEntry, NO_HISTORY } from "../../../domain/home/history.ts"
import { EARLIER, folderMember, isUnchanged } from "../../../domain/home/members.ts"
import { type EnvironmentMember, FORMAT, GenerationRecord, HistoryRecord } from "../../../domain/home/records.ts"
import { absolutePath, baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { entriesIn, exists, linkTargetOf, statOf } from "../../support/files/files.ts"
import { replaceLink } from "../../support/files/replace.ts"
import { applyPlan } from "../../support/links/linkTrees.ts"
import { type Denials, skipIfDenied } from "../home/denials.ts"
import { freshName, type Home, inHome } from "../home/home.ts"
import { withLock } from "../home/locks.ts"
import { readState, writeState } from "../home/state.ts"
import { fetchRemoteMembers, keepRemoteMembers } from "../resolve/remotePayloads.ts"
import { type Change, type LinkOptions, reportChanges, reviewedPlan } from "./review.ts"

export const environmentPath = (home: Home, name: string): string => inHome(home, "environments", name)
export const generationsFolder = (home: Home): string => environmentPath(home, ".generations")
export const historiesFolder = (home: Home): string => environmentPath(home, ".history")
export const historyFile = (home: Home, name: string): string => joinPath(historiesFolder(home), `${name}.json`)
export const generationFile = (folder: string): string => `${folder}.json`

const withEnvironment = (home: Home, name: string) => withLock(home, `the environment ${name}`)

export const readHistory = (home: Home, name: string) =>
  Effect.map(readState(HistoryRecord, historyFile(home, name)), (history) => history ?? NO_HISTORY)

/** The folder that an environment stands for now. Links above it are not followed, so that records can name it. */
export const linkedFolder = (path: string): Effect.Effect<string | undefined, FsError, Fs> =>
  Effect.gen(function* () {
    if (!(yield* exists(path))) return undefined
    const target = yield* linkTargetOf(path)
    return target === undefined ? path : yield* linkedFolder(absolutePath(parentFolder(path), target))
  })

/** A folder that reeve did not make counts as one package. */
export const membersIn = (
  folder: string | undefined
): Effect.Effect<ReadonlyArray<EnvironmentMember>, FsError | InvalidFile, Fs> =>
  folder === undefined
    ? Effect.succeed([])
    : Effect.map(
        readState(GenerationRecord, generationFile(folder)),
        (record) => record?.members ?? [folderMember(EARLIER, folder)]
      )

export const ADOPTION_NAME = /^\.(.+)\.adopting$/
const adoptionLink = (path: string): string => joinPath(parentFolder(path), `.${baseName(path)}.adopting`)

/** The link that is to replace a real folder is made before that moves, so a killed run leaves word of where it went. */
const finishAdoption = (path: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const link = adoptionLink(path)
    if ((yield* linkTargetOf(link)) === undefined) return
    yield* (yield* exists(link)) && !(yield* exists(path)) ? fs.rename(link, path) : fs.remove(link)
  })

/** Makes sure that a link can stand at the environment's path. A real folder there becomes its first generation. */
const makeRoom = (home: Home, name: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const path = environmentPath(home, name)
    const refuse = (problem: string) => new Refusal({ code: "invalid-value", problem, hint: "choose another name" })
    for (let above = parentFolder(name); above !== "."; above = parentFolder(above)) {
      if (yield* linkTargetOf(environmentPath(home, above)))
        return yield* refuse(`${name} would lie inside the environment ${above}`)
    }
    yield* finishAdoption(path)
    if ((yield* linkTargetOf(path)) !== undefined || !(yield* exists(path))) return
    if ((yield* statOf(path))?.kind !== "folder") return yield* refuse(`${path} is a file`)
    if (yield* fs.removeIfEmpty(path)) return
    if (
      (yield* exists(joinPath(historiesFolder(home), name))) ||
      (yield* entriesIn(path)).some((entry) => entry.name === "commits")
    ) {
      return yield* refuse(`${name} holds other environments`)
    }
    const folder = joinPath(generationsFolder(home), yield* freshName)
    yield* fs.makeFolder(parentFolder(folder))
    yield* fs.makeLinks([[adoptionLink(path), folder]])
    yield* fs.rename(path, folder).pipe(
      Effect.andThen(fs.rename(adoptionLink(path), path)),
      Effect.onError(() => Effect.ignore(finishAdoption(path))),
      Effect.uninterruptible
    )
  })

/** `via` is a link to `folder` that the environment is to point at instead. */
const switchTo = (home: Home, name: string, folder: string, via = folder) =>
  Effect.gen(function* () {
    const path = environmentPath(home, name)
    const history = yield* readHistory(home, name)
    const next = advance(history, yield* linkedFolder(path), folder, yield* Clock.currentTimeMillis)
    if (next.current !== history.current) yield* writeState(historyFile(home, name), next)
    if ((yield* linkTargetOf(path)) !== via) yield* replaceLink(path, via)
  }).pipe(Effect.uninterruptible)

/** Makes the environment `name` another name for `other`. */
export const pointAt = (home: Home, name: string, other: string) =>
  Effect.gen(function* () {
    const via = environmentPath(home, other)
    yield* makeRoom(home, name)
    yield* switchTo(home, name, (yield* linkedFolder(via)) ?? via, via)
  }).pipe(withEnvironment(home, name))

/** Gives the packages before and after. */
export const changeEnvironment = <E, R>(home: Home, name: string, change: Change<E, R>, options: LinkOptions) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const prefix = environmentPath(home, name)
    if (!options.dryRun) yield* makeRoom(home, name)
    const linked = yield* linkedFolder(prefix)
    const present = yield* membersIn(linked)
    const next = yield* change(present)
    const isNeeded = options.force || !linked || !isUnchanged(present, next)
    const plan =
      isNeeded || options.strict || options.dryRun ? yield* reviewedPlan({ prefix, present, next }, options) : undefined
    if (!options.dryRun) yield* fetchRemoteMembers(home, next)
    if (plan && isNeeded) {
      const folder = joinPath(generationsFolder(home), yield* freshName)
      // The record goes first, since it is what shows a folder to be reeve's own.
      yield* writeState<GenerationRecord>(generationFile(folder), { format: FORMAT, prefix, members: next }).pipe(
        Effect.andThen(keepRemoteMembers(home, generationFile(folder), next)),
        Effect.andThen(applyPlan(folder, plan)),
        Effect.onError(() => Effect.ignore(Effect.andThen(fs.remove(folder), fs.remove(generationFile(folder)))))
      )
      yield* switchTo(home, name, folder)
    }
    return [present, next] as const
  }).pipe(withEnvironment(home, name))

/** To the generation before this one, or to the one numbered `to`. */
export const rollBack = (home: Home, name: string, to?: number) =>
  Effect.gen(function* () {
    const path = environmentPath(home, name)
    const history = yield* readHistory(home, name)
    const linked = yield* linkedFolder(path)
    const number = to ?? currentEntry(history, linked)?.previous
    const entry = history.entries.find((each) => each.number === number)
    if (!entry || !(yield* exists(entry.folder))) {
      const problem = linked
        ? `${name} has no ${to === undefined ? "earlier generation" : `generation ${to}`}`
        : `there is no environment ${name}`
      return yield* new Refusal({ code: "name-not-found", problem, hint: "reeve list -e shows what there is" })
    }
    const noting = writeState(historyFile(home, name), { ...history, current: entry.number })
    yield* Effect.uninterruptible(Effect.andThen(noting, replaceLink(path, entry.folder)))
    yield* reportChanges(
      `${name}, now at generation ${entry.number}`,
      yield* membersIn(linked),
      yield* membersIn(entry.folder)
    )
  }).pipe(withEnvironment(home, name))

/** The names of the environments that have a history. */
export const environmentNames = (home: Home, denials: Denials, above = ""): Effect.Effect<Array<string>, FsError, Fs> =>
  Effect.gen(function* () {
    const names: Array<string> = []
    for (const { name, kind } of (yield* skipIfDenied(
      denials,
      entriesIn(absolutePath(historiesFolder(home), `./${above}`))
    )) ?? []) {
      if (kind === "folder") names.push(...(yield* environmentNames(home, denials, `${above}${name}/`)))
      else if (/^[^.].*\.json$/.test(name)) names.push(above + name.replace(/\.json$/, ""))
    }
    return names
  })
