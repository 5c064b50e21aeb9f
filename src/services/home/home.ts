import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Random from "effect/Random"
import * as Scope from "effect/Scope"
import { Refusal } from "../../domain/errors.ts"
import { expandHome } from "../../domain/text/expand.ts"
import { hashOf, shortHash } from "../../domain/text/hash.ts"
import { absolutePath, joinPath } from "../../domain/text/path.ts"
import type { Archive } from "../Archive.ts"
import { Fs, type FsError } from "../Fs.ts"
import { replaceLink } from "../files/files.ts"
import { holderFor, holding } from "../files/holding.ts"
import type { Git } from "../Git.ts"
import { Host } from "../Host.ts"
import type { Http } from "../Http.ts"
import { Lock } from "../Lock.ts"
import type { Output } from "../Output.ts"
import { type Services, say } from "../site/site.ts"

/** The services that the workflows of a home are written against. */
export type HomeServices = Services | Archive | Git | Http

/** What every error of these workflows has. */
export interface Failure {
  readonly _tag: string
  readonly message: string
  readonly hint?: string | undefined
}

export type Work<A> = Effect.Effect<A, Failure, HomeServices>

export const checked = <A>(outcome: Either.Either<A, string>): Either.Either<A, Refusal> =>
  Either.mapLeft(outcome, (problem) => new Refusal({ problem, hint: "choose another" }))

export interface Home {
  readonly root: string
  /** Whether builds print as well as log, and reused installs are mentioned. */
  readonly verbose: boolean
  /** What those who wait for this command are told. */
  readonly holder: string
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
    return { root, verbose: options.verbose, holder }
  })

export const caution = (text: string): Effect.Effect<void, never, Output> => say(`warning: ${text}`)

/** A new name that sorts by time: UTC as YYMMDDhhmmss, and eight hex digits. */
export const freshName: Effect.Effect<string> = Effect.gen(function* () {
  const stamp = new Date(yield* Clock.currentTimeMillis).toISOString().replace(/\D/g, "").slice(2, 14)
  return `${stamp}-${(yield* Random.nextIntBetween(2 ** 28, 2 ** 31)).toString(16)}`
})

/** Keeps other commands from `what`, such as "the environment main", during the work. */
export const withLock = (home: Home, what: string) =>
  holding(home.holder, inHome(home, ".locks", shortHash(hashOf(what))), what)

/** Makes what is missing of the home. A `src` that is VEE's own checkout stays. */
export const prepareHome = (home: Home): Effect.Effect<void, FsError, Fs | Host> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { installation } = yield* Host
    for (const folder of FOLDERS) yield* fs.makeFolder(inHome(home, folder))
    const source = inHome(home, "src")
    const [target, [stat]] = [yield* fs.readLink(source), yield* fs.statAll([source])]
    if (target !== installation && (target !== undefined || !stat)) yield* replaceLink(source, installation)
  })

/** For work that adds to the home. Any number run at once, but none beside `withHomeAlone`. */
export const withHomeShared =
  (home: Home) =>
  <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E | FsError, R | Fs | Host | Lock | Output> =>
    Effect.gen(function* () {
      const lock = yield* Lock
      const scope = yield* Effect.scope
      const mine = lock.acquire(inHome(home, ".locks", `users/${yield* freshName}`), home.holder, () => Effect.void)
      yield* withLock(home, "the home")(Effect.andThen(prepareHome(home), Scope.extend(mine, scope)))
      return yield* work
    }).pipe(Effect.scoped)

export const withHomeAlone =
  (home: Home) =>
  <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E | FsError, R | Lock | Output> =>
    Effect.gen(function* () {
      for (const user of yield* (yield* Lock).list(inHome(home, ".locks", "users"))) {
        yield* holding(home.holder, user, "a part of the home")(Effect.void)
      }
      return yield* work
    }).pipe(withLock(home, "the home"))
