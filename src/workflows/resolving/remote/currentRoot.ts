// Decides which root of a remote repository a command works from: the server's, unless that is out of reach or older
// than one that this user has seen.
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { Settings } from "../../../domain/config/table.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { LARGEST_ROOT, ROOT_KEY } from "../../../domain/remote/layout.ts"
import { type RootFault, readRoot, whyUntrusted, writeRoot } from "../../../domain/remote/root.ts"
import { type Bucket, type Stored, StoreError } from "../../../services/Store.ts"
import { warn } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"
import { isUnreachable, packerFor, retrying } from "./connection.ts"
import { fetchText } from "./objects.ts"
import type { CachedRoot, RemoteCache } from "./RemoteCache.ts"

export interface Source {
  readonly settings: Settings
  readonly location: string
  readonly bucket: Bucket
  readonly cache: RemoteCache
}

export interface CurrentRoot extends CachedRoot {
  /** Whether the server could not be asked. */
  readonly isOffline?: boolean
}

const NOTHING_THERE: RootFault = {
  problem: `there is no remote repository here, since the server has no ${ROOT_KEY}`,
  hint: "check the address, which names the folder that reeve remote publish wrote to"
}

export const asInvalidFile = (error: InvalidFile | StoreError, what = "it"): InvalidFile =>
  error instanceof StoreError
    ? new InvalidFile({ file: error.url, problem: `cannot read ${what}: ${error.problem}`, hint: error.hint })
    : error

const dateOf = ({ root }: CachedRoot): string =>
  `${new Date(root.serial).toISOString().slice(0, 19).replace("T", " ")} UTC`

type RootRequest = Effect.Effect<Stored | undefined, StoreError>

/** Sends the request at once. The first run of what it gives waits for that answer, and later ones ask again. */
const sendAhead = ({ bucket }: Source) =>
  Effect.gen(function* () {
    const request = bucket.read(ROOT_KEY, { most: LARGEST_ROOT, changes: true })
    const sent = [Fiber.join(yield* Effect.forkScoped(request))]
    // It leaves only when the event loop polls, which the first timer may fire before.
    yield* Effect.andThen(Effect.sleep(1), Effect.sleep(1))
    return Effect.suspend((): RootRequest => sent.pop() ?? request)
  })

const askForRoot = ({ settings, location }: Source, request: RootRequest, hasCached: boolean) => {
  if (!hasCached) return retrying(settings, request)
  const seconds = settings.remote_offline_seconds
  return Effect.timeoutFail(retrying(settings, request, [100]), {
    duration: 1000 * seconds,
    onTimeout: () =>
      new StoreError({
        action: "read",
        url: `${location}/${ROOT_KEY}`,
        problem: `no answer came in ${seconds} s`,
        hint: "raise remote_offline_seconds",
        isUnreachable: true
      })
  })
}

const servedRoot = (source: Source, request: RootRequest, cached: CachedRoot | undefined) =>
  Effect.gen(function* () {
    const { settings, location, cache } = source
    const refuse = (fault: RootFault) => new InvalidFile({ file: location, ...fault })
    const stored = yield* askForRoot(source, request, cached !== undefined)
    if (!stored) return yield* refuse(NOTHING_THERE)
    const text = new TextDecoder().decode(stored.bytes)
    if (cached && text === writeRoot(cached.root)) return cached
    const root = yield* Effect.mapError(readRoot(text), refuse)
    const fault = whyUntrusted(root, settings.remote_trusted_keys, (yield* packerFor(location)).verify)
    if (fault) return yield* refuse(fault)
    if (cached && root.serial < cached.root.serial) {
      const said = `${location} serves a root that is older than the one of ${dateOf(cached)}, so that one is used`
      return yield* Effect.as(warn(settings, said), cached)
    }
    const isSame = root.index.hash === cached?.root.index.hash
    const current = {
      root,
      index: isSame ? cached.index : yield* fetchText(source, "indexes", root.index, "its index")
    }
    yield* cache.storeRoot(current)
    return current
  })

/** Sends the request, and gives the cached root at once. `current` waits, and gives that same object if it still stands. */
export const askAboutRoot = (source: Source) =>
  Effect.gen(function* () {
    const { settings, location, cache } = source
    const request = yield* sendAhead(source)
    const cached = yield* cache.newestRoot(settings.remote_trusted_keys)
    const current: Effect.Effect<CurrentRoot, InvalidFile, Services> = Effect.catchAll(
      servedRoot(source, request, cached),
      (error) => {
        if (!cached || !isUnreachable(error)) return Effect.fail(asInvalidFile(error))
        const said = `${location} is out of reach (${error.problem}), so its packages are as they were on ${dateOf(cached)}`
        return Effect.as(warn(settings, said), { ...cached, isOffline: true })
      }
    )
    return { cached, current }
  })
