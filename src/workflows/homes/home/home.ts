import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Random from "effect/Random"
import { joinPath } from "../../../domain/text/path.ts"
import type { Archive } from "../../../services/Archive.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { type Git, TrustedFolders } from "../../../services/Git.ts"
import { Host } from "../../../services/Host.ts"
import type { Http } from "../../../services/Http.ts"
import { loadSite } from "../../site/settings/loadSite.ts"
import type { Services } from "../../site/site.ts"
import { exists, linkTargetOf, statsOf, userPath } from "../../support/files/files.ts"
import { replaceLink } from "../../support/files/replace.ts"
import { holderFor } from "../../support/locks/holding.ts"
import { isDenied, joinGroupOf, withCallersModes, withModesOf } from "./sharing.ts"

/** The services that the workflows of a home are written against. */
export type HomeServices = Services | Archive | Git | Http

export interface Home {
  readonly root: string
  /** Whether builds print as well as log, and reused installs are mentioned. */
  readonly verbose: boolean
  /** What those who wait for this command are told. */
  readonly holder: string
  /** Loaded when it is first used, and then kept: many commands need no settings, and none should run them twice. */
  readonly site: typeof loadSite
}

const FOLDERS = ["builds", "dev", "environments", "installs", "opt", "packages", "repos"] as const

type Folder = (typeof FOLDERS)[number] | ".locks"

export const inHome = (home: Home, folder: Folder | "src", path?: string): string =>
  joinPath(home.root, path ? `${folder}/${path}` : folder)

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
    return { root, verbose: options.verbose, holder, site: yield* Effect.cached(withCallersModes(loadSite)) }
  })

/** A new name that sorts by time: UTC as YYMMDDhhmmss, and eight hex digits. */
export const freshName: Effect.Effect<string> = Effect.gen(function* () {
  const stamp = new Date(yield* Clock.currentTimeMillis).toISOString().replace(/\D/g, "").slice(2, 14)
  return `${stamp}-${(yield* Random.nextIntBetween(2 ** 28, 2 ** 31)).toString(16)}`
})

/** What `freshName` gives, as a pattern. */
export const FRESH_NAME = String.raw`\d{12}-[\da-f]{8}`

/** Lets git work in the home's own mirrors and repositories, whichever of its users made them. */
export const trustingHome = (home: Home) =>
  Effect.provideService(TrustedFolders, [inHome(home, "packages"), inHome(home, "repos"), inHome(home, "builds")])

/** Makes those of the home's folders that are missing. */
export const makeFolders = (home: Home, names: ReadonlyArray<Folder>): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const paths = names.map((name) => inHome(home, name))
    const stats = yield* statsOf(paths)
    for (const path of paths.filter((_, i) => stats[i]?.kind !== "folder")) {
      yield* (yield* Fs).makeFolder(path)
      yield* joinGroupOf(home.root, path)
    }
  }).pipe(withModesOf(home.root))

/** Makes what is missing of the home. A `src` that is something other than a link to a reeve stays. */
export const prepareHome = (home: Home): Effect.Effect<void, FsError, Fs | Host> =>
  Effect.gen(function* () {
    const { installation } = yield* Host
    yield* makeFolders(home, FOLDERS)
    const source = inHome(home, "src")
    const target = yield* linkTargetOf(source)
    if (target === installation) return
    const relinking = Effect.gen(function* () {
      const isOurs = !(yield* exists(source)) || (target !== undefined && (yield* exists(`${source}/bin/reeve`)))
      if (isOurs) yield* replaceLink(source, installation)
    })
    // It may lead to another user's reeve.
    yield* Effect.catchIf(relinking, isDenied, () => Effect.void)
  })

export const PARTIAL = ".partial-"

/** Gives `use` a new path, and removes whatever is left there. */
export const withTemporaryPath = <A, E, R>(home: Home, use: (path: string) => Effect.Effect<A, E, R>) =>
  Effect.gen(function* () {
    const aside = inHome(home, "packages", PARTIAL + (yield* freshName))
    return yield* Effect.ensuring(use(aside), Effect.ignore((yield* Fs).remove(aside)))
  })
