// Removes the objects that no recent root names.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { keyOf, ROOT_KEY } from "../../../domain/remote/layout.ts"
import type { SignedRoot } from "../../../domain/remote/root.ts"
import { publishedIn } from "../../../domain/remote/shard.ts"
import { DAY } from "../../../domain/text/amounts.ts"
import type { Listed } from "../../../services/Store.ts"
import { packerFor } from "../../resolving/remote/connection.ts"
import type { Site } from "../../site/site.ts"
import { Catalog } from "./Catalog.ts"
import { OBJECTS_AT_ONCE, type Work } from "./Destination.ts"
import { readKey } from "./keys.ts"
import { openDestination } from "./openDestination.ts"

/** An object that no root has named yet may be one of a publish that is still running. */
const YOUNG_MILLISECONDS = DAY

/** Each before what it names, so that a run that is cut short leaves no root with a part missing. */
const OBJECT_FOLDERS = ["indexes", "shards", "payloads"]

const PAST_ROOT = /^history\/\d+$/
const OBJECT = /^\w+\/[\da-f]{64}$/
/** What a killed publish to a folder was writing. */
const ASIDE = /^(?:\.root\.json|history\/\.\d+|payloads\/\.new|\w+\/\.[\da-f]{64})\.\d+$/

export const DEFAULT_DAYS = 7

export interface PruneOptions {
  readonly destination: string
  readonly keyFile?: string | undefined
  /** A root is recent for so long after it has been replaced. */
  readonly days?: number | undefined
  readonly dryRun: boolean
}

export interface Pruning {
  readonly location: string
  readonly removed: ReadonlyArray<Listed>
  /** How many stay only because they are young. */
  readonly young: number
}

/** Adds the keys of all that a root names. */
const mark = (catalog: Catalog, root: SignedRoot, named: Set<string>): Work<void> =>
  Effect.gen(function* () {
    if (named.has(keyOf("indexes", root.index))) return
    named.add(keyOf("indexes", root.index))
    const unseen = [...(yield* catalog.indexOf(root))].filter(([, shard]) => !named.has(keyOf("shards", shard)))
    const markShard = ([name, shard]: (typeof unseen)[number]) =>
      Effect.gen(function* () {
        const key = keyOf("shards", shard)
        named.add(key)
        for (const line of yield* catalog.linesOf(name, shard)) {
          const { parts } = yield* Either.mapLeft(publishedIn(line), (problem) => {
            const file = `${catalog.destination.location}/${key}`
            return new InvalidFile({
              file,
              problem: `a line of ${name} is damaged: ${problem}`,
              hint: "publish it again"
            })
          })
          for (const part of parts) named.add(keyOf("payloads", part))
        }
      })
    yield* Effect.forEach(unseen, markShard, { concurrency: OBJECTS_AT_ONCE, discard: true })
  })

const markPast = (catalog: Catalog, { key }: Listed, named: Set<string>): Work<void> =>
  Effect.flatMap(catalog.rootAt(key), (root) => (root ? mark(catalog, root, named) : Effect.void))

/** What is to go, in groups that must go in turn. */
const findUnnamed = (catalog: Catalog, current: SignedRoot, days: number) =>
  Effect.gen(function* () {
    const { destination } = catalog
    const now = yield* Clock.currentTimeMillis
    const isYoung = ({ modified }: Listed) => modified > now - YOUNG_MILLISECONDS
    const history = yield* destination.list("history")
    const past = history.filter(({ key }) => PAST_ROOT.test(key))
    const isRecent = ({ modified }: Listed) => days > 0 && modified > now - days * DAY
    const expired = past.filter((root) => !isRecent(root))
    const kept = new Set<string>()
    yield* mark(catalog, current, kept)
    for (const root of past.filter(isRecent)) yield* markPast(catalog, root, kept)
    // What an expired root names is no part of a running publish, however young it is.
    const onceNamed = new Set(kept)
    for (const root of expired.filter(isYoung)) yield* markPast(catalog, root, onceNamed)

    const folders = yield* Effect.forEach(OBJECT_FOLDERS, (folder) => destination.list(folder))
    const unnamed = folders.map((files) => files.filter(({ key }) => OBJECT.test(key) && !kept.has(key)))
    const asides = [yield* destination.list(""), history, ...folders].flat().filter(({ key }) => ASIDE.test(key))
    const mayGo = (file: Listed) => !isYoung(file) || onceNamed.has(file.key)
    return {
      groups: [expired, ...[...unnamed, asides].map((files) => files.filter(mayGo))],
      young: [...unnamed, asides].flat().filter((file) => !mayGo(file)).length
    }
  })

export const prune = (site: Site, options: PruneOptions): Work<Pruning> =>
  Effect.gen(function* () {
    const { destination: written, keyFile, days = DEFAULT_DAYS, dryRun } = options
    if (!(days >= 0))
      return yield* new Refusal({
        code: "invalid-value",
        problem: `${days} is not a number of days`,
        hint: "give 0 or more"
      })
    const destination = yield* openDestination(site, written)
    const { location } = destination
    const key = keyFile === undefined ? undefined : yield* readKey(site, keyFile)
    const signers = key && [key.publicKey, ...site.settings.remote_trusted_keys]
    const catalog = new Catalog(destination, yield* packerFor(location), signers)
    const currentRoot = Effect.filterOrFail(
      Effect.suspend(() => catalog.rootAt(ROOT_KEY, signers)),
      (root) => root !== undefined,
      () =>
        new Refusal({
          code: "wrong-folder",
          problem: `${location} is not a remote repository, since it has no ${ROOT_KEY}`,
          hint: "name the destination that reeve remote publish wrote to"
        })
    )
    const pruning = Effect.gen(function* () {
      const { groups, young } = yield* findUnnamed(catalog, yield* currentRoot, days)
      for (const files of dryRun ? [] : groups)
        yield* Effect.forEach(files, (file) => destination.remove(file.key), { concurrency: OBJECTS_AT_ONCE })
      return { location, removed: groups.flat(), young }
    })
    // The first look keeps even a lock out of a folder that is no repository.
    return yield* dryRun ? pruning : Effect.andThen(currentRoot, destination.exclusively("prune", pruning))
  })
