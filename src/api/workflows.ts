// What the commands do, for programs. Each reads the settings afresh, as a command would.

import * as Effect from "effect/Effect"
import type { EnvironmentMember } from "../domain/home/records.ts"
import type { InvalidSource } from "../domain/manifest/source.ts"
import { findTarget, linkSources } from "../workflows/homes/environments/link.ts"
import { findHome, type HomeServices } from "../workflows/homes/home/home.ts"
import { withHomeShared } from "../workflows/homes/home/locks.ts"
import type { InstallFailed } from "../workflows/homes/install/installAll.ts"
import { installAndResolve } from "../workflows/homes/install/installList.ts"
import { requirementsOfWords } from "../workflows/homes/manifest/sourceList.ts"
import { searchPackages } from "../workflows/inspecting/packages/search.ts"
import * as Saved from "../workflows/resolving/context/savedContext.ts"
import * as Resolving from "../workflows/resolving/resolve/resolve.ts"
import { usingSettings } from "../workflows/site/settings/unread.ts"
import type { Services } from "../workflows/site/site.ts"
import { type ReeveError, type Resolution, resolutionOf, withContext, withSite } from "./resolution.ts"

export * from "./checking.ts"

export * from "./impact.ts"

export * from "./inspecting.ts"
export * from "./launching.ts"
export * from "./remote.ts"
export type { ReeveError, Resolution }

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
