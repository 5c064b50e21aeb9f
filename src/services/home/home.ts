import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Random from "effect/Random"
import { type Failure, Refusal } from "../../domain/errors.ts"
import { expandHome } from "../../domain/text/expand.ts"
import { absolutePath, joinPath } from "../../domain/text/path.ts"
import type { Archive } from "../Archive.ts"
import { Fs, type FsError } from "../Fs.ts"
import { statOf } from "../files/files.ts"
import { holderFor } from "../files/holding.ts"
import { replaceLink } from "../files/replace.ts"
import type { Git } from "../Git.ts"
import { Host } from "../Host.ts"
import type { Http } from "../Http.ts"
import { loadSite } from "../site/loadSite.ts"
import type { Services, Site } from "../site/site.ts"

/** The services that the workflows of a home are written against. */
export type HomeServices = Services | Archive | Git | Http

export type Work<A> = Effect.Effect<A, Failure, HomeServices>

export const checked = <A>(outcome: Either.Either<A, string>): Either.Either<A, Refusal> =>
  Either.mapLeft(outcome, (problem) => new Refusal({ problem, hint: "choose another" }))

export interface Home {
  readonly root: string
  /** Whether builds print as well as log, and reused installs are mentioned. */
  readonly verbose: boolean
  /** What those who wait for this command are told. */
  readonly holder: string
  /** Loaded when it is first used, and then kept: many commands need no settings, and none should run them twice. */
  readonly site: Work<Site>
}

const FOLDERS = ["builds", "dev", "environments", "installs", "opt", "packages", "repos"] as const

export const inHome = (home: Home, folder: (typeof FOLDERS)[number] | ".locks" | "src", path?: string): string =>
  joinPath(home.root, path ? `${folder}/${path}` : folder)

/** Makes a path that the user wrote absolute, `~` too. */
export const userPath = (path: string, from?: string): Effect.Effect<string, never, Host> =>
  Effect.map(Host, (host) => absolutePath(from ?? host.workingFolder, expandHome(path, host.homeOf)))

/** Touches nothing. `task` says what the command is doing. */
export const findHome = (options: {
  root?: string | undefined
  verbose: boolean
  task: string
}): Effect.Effect<Home, never, Host> =>
  Effect.gen(function* () {
    const { environment } = yield* Host
    const root = yield* userPath(options.root || environment.VEE || "~/.local/share/reeve")
    const holder = environment.VEE_LOCK_CONTENT || (yield* holderFor(options.task))
    return { root, verbose: options.verbose, holder, site: yield* Effect.cached(loadSite) }
  })

/** A new name that sorts by time: UTC as YYMMDDhhmmss, and eight hex digits. */
export const freshName: Effect.Effect<string> = Effect.gen(function* () {
  const stamp = new Date(yield* Clock.currentTimeMillis).toISOString().replace(/\D/g, "").slice(2, 14)
  return `${stamp}-${(yield* Random.nextIntBetween(2 ** 28, 2 ** 31)).toString(16)}`
})

/** Makes what is missing of the home. A `src` that is VEE's own checkout stays. */
export const prepareHome = (home: Home): Effect.Effect<void, FsError, Fs | Host> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { installation } = yield* Host
    for (const folder of FOLDERS) yield* fs.makeFolder(inHome(home, folder))
    const source = inHome(home, "src")
    const [target, stat] = [yield* fs.readLink(source), yield* statOf(source)]
    if (target !== installation && (target !== undefined || !stat)) yield* replaceLink(source, installation)
  })

export const PARTIAL = ".partial-"

/** Gives `use` a new path, and removes whatever is left there. */
export const withAside = <A>(home: Home, use: (aside: string) => Work<A>): Work<A> =>
  Effect.gen(function* () {
    const aside = inHome(home, "packages", PARTIAL + (yield* freshName))
    return yield* Effect.ensuring(use(aside), Effect.ignore((yield* Fs).remove(aside)))
  })
