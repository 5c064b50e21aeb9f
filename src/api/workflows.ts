// What the commands do, for programs. Each reads the settings afresh, as a command would.

import * as Effect from "effect/Effect"
import type { InvalidVariable } from "../domain/config/variables.ts"
import type { Context } from "../domain/context/context.ts"
import { resolveData } from "../domain/context/summary.ts"
import { type InvalidFile, type InvalidText, Refusal, type ResolveFailed } from "../domain/errors/errors.ts"
import type { EnvironmentMember } from "../domain/home/records.ts"
import type { InvalidSource } from "../domain/manifest/source.ts"
import { textsOf } from "../domain/requirement/requirement.ts"
import { withChanges } from "../domain/text/expand.ts"
import type { FsError } from "../services/Fs.ts"
import type { ProcessError } from "../services/Process.ts"
import { findTarget, linkSources } from "../workflows/homes/environments/link.ts"
import { findHome, type HomeServices } from "../workflows/homes/home/home.ts"
import { withHomeShared } from "../workflows/homes/home/locks.ts"
import type { InstallFailed } from "../workflows/homes/install/installAll.ts"
import { installAndResolve } from "../workflows/homes/install/installList.ts"
import { requirementsOfWords } from "../workflows/homes/manifest/sourceList.ts"
import { searchPackages } from "../workflows/inspecting/packages/search.ts"
import { findShell } from "../workflows/launching/launch/findShell.ts"
import { interpretContext } from "../workflows/launching/launch/interpret.ts"
import { runProgram } from "../workflows/launching/launch/runInContext.ts"
import { throughPackageCache } from "../workflows/launching/packageCache/useCache.ts"
import * as Saved from "../workflows/resolving/context/savedContext.ts"
import * as Resolving from "../workflows/resolving/resolve/resolve.ts"
import { loadSite } from "../workflows/site/settings/loadSite.ts"
import { usingSettings } from "../workflows/site/settings/unread.ts"
import type { Services, Site } from "../workflows/site/site.ts"

export type ReeveError = FsError | InvalidFile | InvalidText | InvalidVariable | ProcessError | Refusal | ResolveFailed

/** A resolve. Only one that `resolve` or `loadContext` gave can be passed on. */
export interface Resolution {
  readonly request: ReadonlyArray<string>
  /** In the order that their commands run. A package of a combined family file has no root. */
  readonly packages: ReadonlyArray<{
    readonly name: string
    readonly version: string
    readonly variant: number | null
    readonly root: string | null
  }>
  readonly ephemerals: ReadonlyArray<string>
}

const contexts = new WeakMap<Resolution, Context>()

const resolutionOf = (resolved: Resolving.Resolved) =>
  Effect.map(Resolving.requireSolved(resolved), () => {
    const { packages, ephemerals } = resolveData(resolved.context)
    const resolution: Resolution = { request: textsOf(resolved.context.request), packages, ephemerals }
    contexts.set(resolution, resolved.context)
    return resolution
  })

const withSite = <A>(
  work: (site: Site) => Effect.Effect<A, ReeveError, Services>
): Effect.Effect<A, ReeveError, Services> => usingSettings(Effect.flatMap(loadSite, work))

const withContext = <A>(
  resolution: Resolution,
  work: (site: Site, context: Context) => Effect.Effect<A, ReeveError, Services>
) => {
  const context = contexts.get(resolution)
  return withSite((site) =>
    context
      ? work(site, context)
      : new Refusal({
          code: "invalid-value",
          problem: "this is a copy of a resolution",
          hint: "pass on what resolve or loadContext gave"
        })
  )
}

export interface ResolveOptions {
  /** In place of `packages_path`. */
  readonly paths?: ReadonlyArray<string>
  readonly noLocal?: boolean
  readonly noImplicit?: boolean
  /** Filter rules, on top of the settings'. */
  readonly exclude?: ReadonlyArray<string>
  readonly include?: ReadonlyArray<string>
  /** Hides what was released later: seconds since 1970, or like `-2d`. */
  readonly time?: string
  readonly building?: boolean
}

export const resolve = (
  request: ReadonlyArray<string>,
  options: ResolveOptions = {}
): Effect.Effect<Resolution, ReeveError, Services> =>
  withSite((site) => Effect.flatMap(Resolving.resolve(site, { ...options, request }), resolutionOf))

export const loadContext = (file: string): Effect.Effect<Resolution, ReeveError, Services> =>
  withSite((site) => Effect.flatMap(Saved.loadContext(site, file), (context) => resolutionOf({ context })))

export const saveContext = (resolution: Resolution, file: string): Effect.Effect<void, ReeveError, Services> =>
  withContext(resolution, (_, context) => Saved.saveContext(context, file))

/** The caller's variables after the packages' commands. What only a shell can do, such as `source()`, is left out. */
export const environmentOf = (resolution: Resolution): Effect.Effect<Record<string, string>, ReeveError, Services> =>
  withContext(resolution, (site, context) =>
    Effect.gen(function* () {
      const { interpreter, environ } = yield* interpretContext(
        site,
        yield* throughPackageCache(site, context),
        yield* findShell(site, "bash")
      )
      return withChanges(site.environment, { ...environ, ...interpreter.differences() })
    })
  )

export interface RunOptions {
  readonly folder?: string
  /** Give it this process's terminal, and capture nothing. */
  readonly inherit?: boolean
}

export interface RunResult {
  readonly status: number
  readonly stdout: string
  readonly stderr: string
}

/** Runs a program in the context, with its arguments untouched. A status other than 0 is no error. */
export const run = (
  resolution: Resolution,
  argv: ReadonlyArray<string>,
  { folder, inherit }: RunOptions = {}
): Effect.Effect<RunResult, ReeveError, Services> =>
  withContext(resolution, (site, context) =>
    Effect.flatMap(throughPackageCache(site, context), (cached) =>
      runProgram(site, cached, argv, { folder, output: inherit ? "terminal" : undefined })
    )
  )

export interface SearchOptions {
  readonly paths?: ReadonlyArray<string>
  readonly noLocal?: boolean
  readonly latest?: boolean
}

/** The packages that match a glob with or without a range, by name and then lowest version first. */
export const search = (
  pattern: string,
  options: SearchOptions = {}
): Effect.Effect<Array<{ name: string; version: string }>, ReeveError, Services> =>
  withSite((site) =>
    Effect.map(searchPackages(site, { ...options, pattern, type: "package" }), (matches) =>
      matches.flatMap(({ name, version }) => (version === undefined ? [] : [{ name, version }]))
    )
  )

/** What `install` and `link` fail with. Whatever stopped a source is among the `failures` of an `InstallFailed`. */
export type HomeError = ReeveError | InstallFailed | InvalidSource

export interface HomeOptions {
  /** In place of `$VEE`. */
  readonly home?: string
}

export interface InstalledSource {
  /** A package of the repositories is `rez:NAME`. */
  readonly name: string
  readonly version: string
  readonly root: string
}

const shown = ({ name, version, root }: EnvironmentMember): InstalledSource => ({ name, version, root })

const homeFor = (task: string, { home }: HomeOptions) => findHome({ root: home, verbose: false, task })

/** `words` are those of `reeve install`: URLs with their flags, and manifests. */
export const install = (
  words: ReadonlyArray<string>,
  options: HomeOptions = {}
): Effect.Effect<Array<InstalledSource>, HomeError, HomeServices> =>
  Effect.gen(function* () {
    const home = yield* homeFor("install", options)
    const list = yield* requirementsOfWords(home, words)
    return (yield* withHomeShared(home)(installAndResolve(home, list, {}))).map(shown)
  }).pipe(usingSettings)

/** Installs them, and links them into an environment. Gives its path, and all that it then holds. */
export const link = (
  environment: string,
  words: ReadonlyArray<string>,
  options: HomeOptions = {}
): Effect.Effect<{ prefix: string; members: Array<InstalledSource> }, HomeError, HomeServices> =>
  Effect.gen(function* () {
    const home = yield* homeFor("link", options)
    const target = yield* findTarget(home, { environment })
    return {
      prefix: target.path,
      members: (yield* linkSources(home, target, { words, subset: [], install: {} }, {})).map(shown)
    }
  }).pipe(usingSettings)
