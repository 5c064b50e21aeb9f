// `env --link`: folders of links that stand for many entries of a search path.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { ownValue } from "../../../domain/collections/records.ts"
import type { Context } from "../../../domain/context/context.ts"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { Plan } from "../../../domain/link/plan.ts"
import type { Interpreter } from "../../../domain/rex/interpreter.ts"
import type { Action } from "../../../domain/rex/operation.ts"
import { type Run, runsIn, withRunsReplaced } from "../../../domain/searchPaths/runs.ts"
import { planSearchPath } from "../../../domain/searchPaths/shadows.ts"
import { DAY } from "../../../domain/text/amounts.ts"
import { quickHash } from "../../../domain/text/hash.ts"
import { absolutePath, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type Stat } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { Process } from "../../../services/Process.ts"
import { warn } from "../../site/messages.ts"
import { attributeOf } from "../../site/python/attributeOf.ts"
import type { Services, Site } from "../../site/site.ts"
import { entriesIn, exists, namesIn, statOf } from "../../support/files/files.ts"
import { asideOf } from "../../support/files/replace.ts"
import { applyPlan, askDisk } from "../../support/links/linkTrees.ts"

const MOST_USERS = 64
const STICKY = 0o1000
const ALL_MAY_WRITE = 0o002
const OTHERS_MAY_WRITE = 0o022

/** Holds an empty file for each process that was launched with the folder. Its date is that of the last launch. */
const usersOf = (folder: string): string => `${folder}.users`

/** Gives whether any is left. */
const dropEndedUsers = (folder: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const processes = yield* Process
    const all = yield* namesIn(usersOf(folder))
    const ended = yield* Effect.filter(all, (pid) => Effect.negate(processes.isRunning(Number(pid))))
    for (const pid of ended) yield* fs.remove(joinPath(usersOf(folder), pid))
    return ended.length < all.length
  })

/** A launch signs in before it looks for its folder. So one that is moved away and has no new user after that is unused. */
const collect = (top: string, days: number) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const now = yield* Clock.currentTimeMillis
    for (const { name } of (yield* entriesIn(top)).filter((entry) => !entry.name.endsWith(".users"))) {
      const folder = joinPath(top, name)
      const used = ((yield* statOf(usersOf(folder))) ?? (yield* statOf(folder)))?.modified ?? now
      if (now - used < days * DAY || (yield* dropEndedUsers(folder))) continue
      const aside = yield* asideOf(folder)
      yield* fs.rename(folder, aside)
      if (yield* dropEndedUsers(folder)) yield* Effect.ignore(fs.rename(aside, folder))
      else yield* fs.removeIfEmpty(usersOf(folder))
      yield* fs.remove(aside)
    }
  })

const isOwn = ({ owner }: Stat, userId: number | undefined): boolean =>
  owner === undefined || userId === undefined || owner === userId

/** Whoever can write in `top`, or put another in its place, would choose the user's programs. */
const makeClosed = (top: string, isConfigured: boolean) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { userId } = yield* Host
    const refuse = (problem: string) =>
      new Refusal({ code: "unsafe-folder", problem, hint: "name another folder in linked_environments_path" })
    yield* fs.makeFolder(top)
    const stat = yield* statOf(top)
    if (!stat || !isOwn(stat, userId) || (yield* fs.readLink(top)) !== undefined)
      return yield* refuse(`${top} is not a folder of this user's own`)
    const parent = isConfigured ? yield* statOf(parentFolder(top)) : undefined
    if (parent && (parent.mode & (STICKY | ALL_MAY_WRITE)) === ALL_MAY_WRITE)
      return yield* refuse(`anyone can replace what is in ${parentFolder(top)}, which has no sticky bit`)
    if (stat.mode & 0o077) yield* fs.setMode(top, 0o700)
  })

/** One that others could write is removed, to be made again. */
const isThereAndSafe = (folder: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const stat = yield* statOf(folder)
    if (!stat) return false
    if (isOwn(stat, (yield* Host).userId) && !(stat.mode & OTHERS_MAY_WRITE)) return true
    const aside = yield* asideOf(folder)
    yield* fs.rename(folder, aside)
    yield* Effect.ignore(fs.remove(aside))
    return false
  })

/** The folder is named by its links, so a payload with another listing gets another folder. */
const folderFor = ({ settings }: Site, plan: Plan) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { cacheFolder, hostname, pid, workingFolder, user } = yield* Host
    // Only processes of this machine can be seen to be running.
    const top = joinPath(
      absolutePath(workingFolder, settings.linked_environments_path || cacheFolder),
      `linked-v1-${user}-${hostname}`
    )
    const content = JSON.stringify([plan.folders, plan.links])
    const folder = joinPath(top, `${quickHash(content).toString(36)}-${content.length.toString(36)}`)
    yield* makeClosed(top, Boolean(settings.linked_environments_path))
    yield* fs.makeFolder(usersOf(folder))
    if ((yield* entriesIn(usersOf(folder))).length >= MOST_USERS) yield* dropEndedUsers(folder)
    yield* fs.writeText(joinPath(usersOf(folder), `${pid}`), "")
    if (yield* isThereAndSafe(folder)) return folder
    const aside = yield* asideOf(folder)
    yield* applyPlan(aside, plan).pipe(
      Effect.andThen(fs.setMode(aside, 0o755)),
      Effect.andThen(fs.rename(aside, folder)),
      // Another launch may have made the same one meanwhile.
      Effect.catchAll((error) => Effect.flatMap(exists(folder), (isThere) => (isThere ? Effect.void : error))),
      Effect.ensuring(Effect.ignore(fs.remove(aside)))
    )
    if (settings.linked_environments_max_days > 0)
      yield* Effect.ignore(collect(top, settings.linked_environments_max_days))
    return folder
  })

/** The interpreter's actions, with each run of packages' entries made one. What cannot be linked stays as it was. */
export const linkedActions = (
  site: Site,
  context: Context,
  { actions, changes }: Interpreter
): Effect.Effect<ReadonlyArray<Action>, InvalidFile, Services> =>
  Effect.gen(function* () {
    const { settings } = site
    const roots = new Map(context.variants.map(({ root }) => [root, true]))
    for (const variant of context.variants.filter(({ package: pkg }) => (pkg.attributes.linkable ?? true) !== true))
      roots.set(variant.root, Boolean(yield* attributeOf(site, site, context, variant, "linkable")))
    const isInLinkableRoot = (path: string): boolean =>
      path !== "" && (roots.get(path) ?? isInLinkableRoot(path.slice(0, Math.max(0, path.lastIndexOf("/")))))
    const folders = new Map<Run, string>()
    for (const name of settings.linked_variables) {
      const entriesOf = (value: string) => value.split(ownValue(settings.env_var_separators, name) ?? ":")
      // What the shell has still to expand cannot be known here, and an archive on a path is no folder to look into.
      const isLinkable = (value: string) =>
        !/[$`]|\/\.\.(?:\/|$)|\.(?:zip|egg|whl|jar)\b/.test(value) && entriesOf(value).every(isInLinkableRoot)
      for (const run of runsIn(name, changes, actions, isLinkable)) {
        const planning = askDisk(planSearchPath(name, [...new Set(run.flatMap(({ value }) => entriesOf(value)))]))
        yield* Effect.matchEffect(
          Effect.flatMap(planning, (plan) => folderFor(site, plan)),
          {
            onSuccess: (folder) => Effect.sync(() => folders.set(run, folder)),
            onFailure: ({ message }) => warn(settings, `${name} is not linked: ${message}`)
          }
        )
      }
    }
    return withRunsReplaced(actions, folders)
  })
