// Makes checkouts, and works out the variables with which each runs in place.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { type CheckoutRecord, FORMAT, ScriptsRecord } from "../../../domain/home/records.ts"
import { nameOfUrl } from "../../../domain/home/repos.ts"
import { checkName, refuseIfInvalid } from "../../../domain/manifest/names.ts"
import type { LocatedSource } from "../../../domain/manifest/sourceList.ts"
import { expandAll } from "../../../domain/manifest/variables.ts"
import { baseName, joinPath, liesIn, parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Git } from "../../../services/Git.ts"
import { Host } from "../../../services/Host.ts"
import { caution, say } from "../../site/messages.ts"
import { entriesIn, exists, namesIn, statOf, userPath } from "../../support/files/files.ts"
import { runAsCaller } from "../../support/programs/programs.ts"
import { buildWheel, findPythonProject, installWheel } from "../build/buildPython.ts"
import { findHook, runHook } from "../build/hooks.ts"
import type { BuildError, Workshop } from "../build/job.ts"
import { levelsOf } from "../build/levels.ts"
import { checkoutsFolder, recordCheckout } from "../home/checkouts.ts"
import { cloneInto } from "../home/clone.ts"
import { freshName, type Home, type HomeServices, inHome, makeFolders } from "../home/home.ts"
import { withLock } from "../home/locks.ts"
import { withCallersModes, withModesOf } from "../home/sharing.ts"
import { readState, writeState } from "../home/state.ts"
import { requirementsOfManifest } from "../manifest/sourceList.ts"
import { findRepo, manifestOf, remoteUrl } from "../manifestRepos/repos.ts"

export interface CheckoutOptions {
  readonly path?: string | undefined
  /** Take a folder that is there already, and forget the variables that were recorded for it. */
  readonly force: boolean
}

/** The folder is the developer's, so a list says which of its files are to go when the project drops them. */
const replaceScripts = (from: string, folder: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const list = joinPath(folder, ".reeve-scripts.json")
    const earlier = (yield* readState(ScriptsRecord, list))?.names ?? []
    const names = yield* namesIn(from)
    for (const name of yield* namesIn(folder))
      if (earlier.includes(name) && !names.includes(name)) yield* fs.remove(joinPath(folder, name))
    if (names.length + earlier.length > 0) yield* writeState(list, { format: FORMAT, names })
    if (names.length > 0) yield* fs.copyTree(from, folder)
  })

/** Puts the project's scripts into `build/scripts`. They import from the checkout, which is on PYTHONPATH. */
const makeScripts = (shop: Workshop, project: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const scratch = `${shop.log}.wheel`
    const scripts = joinPath(project, "build/scripts")
    yield* Effect.gen(function* () {
      yield* installWheel(shop, yield* buildWheel(shop, project, scratch), scratch, joinPath(scratch, "modules"))
      yield* withCallersModes(replaceScripts(joinPath(scratch, "bin"), scripts))
    }).pipe(
      Effect.catchAll(({ message }) => caution(`the scripts of ${project} cannot be made: ${message}`)),
      Effect.ensuring(Effect.ignore(fs.remove(scratch)))
    )
  })

const usualVariables = (shop: Workshop) =>
  Effect.gen(function* () {
    const { folder } = shop
    const project = yield* findPythonProject((yield* levelsOf(folder)).slice(0, 1))
    if (project) yield* makeScripts(shop, project)
    const present = (paths: ReadonlyArray<string>) => Effect.filter(paths, (path) => exists(joinPath(folder, path)))
    const programs = yield* present(["./build/scripts", "./bin", "./scripts"].slice(project ? 0 : 1))
    const isUnderSrc = (yield* present(["src"])).length > 0 && (yield* present(["src/__init__.py"])).length === 0
    return {
      ...(programs.length > 0 && { PATH: [...programs, "@"].join(":") }),
      ...(project && { PYTHONPATH: isUnderSrc ? "./src:.:@" : ".:@" })
    }
  })

/** Runs the develop step, and records the checkout. */
export const scanCheckout = (home: Home, name: string, path: string, force: boolean, source?: LocatedSource) =>
  Effect.gen(function* () {
    yield* refuseIfInvalid(checkName("name", name))
    if ((yield* statOf(path))?.kind !== "folder")
      return yield* new Refusal({
        code: "path-not-found",
        problem: `there is no folder ${path}`,
        hint: "check the path"
      })
    const expansion = { environment: { ...(yield* Host).environment, VEE: home.root }, prefixes: {} }
    const log = inHome(home, "builds", `${name}/develop-${yield* freshName}.log`)
    const shop = {
      home,
      folder: path,
      log,
      environment: { ...expansion.environment, ...expandAll(source?.environ ?? {}, expansion) }
    }
    yield* makeFolders(home, ["builds"])
    yield* withModesOf(home.root)((yield* Fs).makeFolder(parentFolder(log)))
    const hook = yield* findHook(source, path, "develop-sh")
    const said = hook ? yield* runHook(shop, hook, "develop") : undefined
    const environ = said
      ? Object.fromEntries(said.flatMap(([key, value]) => (key.startsWith("=") ? [[key.slice(1), value]] : [])))
      : yield* usualVariables(shop)
    yield* recordCheckout(home, { name, path, environ }, force)
    yield* say(`the checkout ${name} is ${path}`)
  })

const makeCheckout = <E, R>(
  home: Home,
  name: string,
  { path, force }: CheckoutOptions,
  make: (folder: string) => Effect.Effect<void, E, R>,
  source?: LocatedSource
) =>
  Effect.gen(function* () {
    yield* refuseIfInvalid(checkName("name", name))
    const folder = path === undefined ? joinPath(yield* checkoutsFolder(home), name) : yield* userPath(path)
    const making = liesIn(folder, home.root)
      ? Effect.andThen(makeFolders(home, ["dev"]), make(folder))
      : withCallersModes(make(folder))
    if ((yield* entriesIn(folder)).length === 0) yield* withLock(home, `the checkout ${folder}`)(making)
    else if (!force)
      return yield* new Refusal({
        code: "already-exists",
        problem: `${folder} exists already`,
        hint: "use it as it is with --force"
      })
    yield* scanCheckout(home, name, folder, force, source)
  })

export const initCheckout = (home: Home, name: string, options: CheckoutOptions) =>
  Effect.flatMap(Git, (git) => makeCheckout(home, name, options, (folder) => git.init(folder)))

export const cloneCheckout = (home: Home, given: string, name: string | undefined, options: CheckoutOptions) =>
  Effect.flatMap(remoteUrl(given), (url) =>
    makeCheckout(home, name ?? nameOfUrl(url), options, (folder) => cloneInto(url, folder))
  )

/** The sources of a repository's manifest that can be checked out. */
export const gitSources = (home: Home, repo: string | undefined) =>
  findRepo(home, repo).pipe(
    Effect.flatMap(manifestOf),
    Effect.flatMap((file) => requirementsOfManifest(home, file)),
    Effect.map(({ sources }) => sources.filter(({ origin }) => origin.kind === "git"))
  )

export const installCheckout = (home: Home, name: string, repo: string | undefined, options: CheckoutOptions) =>
  Effect.flatMap(gitSources(home, repo), (sources) => {
    const source = sources.find((each) => each.name === name.toLowerCase())
    return source
      ? makeCheckout(home, name, options, (folder) => cloneInto(source.origin.address, folder), source)
      : new Refusal({
          code: "name-not-found",
          problem: `the manifest has no git source ${name}`,
          hint: "reeve develop list -a shows those it has"
        })
  })

/** Records every git checkout at or below a folder. */
export const findCheckouts = (
  home: Home,
  folder: string,
  force: boolean
): Effect.Effect<void, BuildError, HomeServices> =>
  Effect.gen(function* () {
    const entries = yield* entriesIn(folder)
    if (entries.some(({ name }) => name === ".git") || !(yield* exists(folder)))
      return yield* scanCheckout(home, baseName(folder), folder, force)
    const below = entries.filter(({ name, kind }) => kind === "folder" && !name.startsWith("."))
    for (const { name } of below) yield* findCheckouts(home, joinPath(folder, name), force)
  })

/** In each in turn, and then fails if git did in any. */
export const runGitIn = (checkouts: ReadonlyArray<CheckoutRecord>, args: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const failed: Array<string> = []
    for (const { name, path } of checkouts) {
      yield* say(`==> ${name}`)
      const { status } = yield* runAsCaller(["git", "--no-pager", "-C", path, ...args], { output: "terminal" })
      if (status !== 0) failed.push(name)
    }
    if (failed.length > 0)
      return yield* new Refusal({
        code: "program-failed",
        problem: `git failed in ${failed.join(", ")}`,
        hint: "its messages are above"
      })
  })
