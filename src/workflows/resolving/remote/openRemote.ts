// When a command asks a remote repository for its root, and what it may do while it waits.
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Scope from "effect/Scope"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import type { Services, Site } from "../../site/site.ts"
import { addressOf, bucketAt } from "./connection.ts"
import { askAboutRoot } from "./currentRoot.ts"
import { Remote } from "./Remote.ts"
import { RemoteCache } from "./RemoteCache.ts"

const Opened = Context.GenericTag<Map<string, Remote>>("reeve/OpenedRemotes")

interface Presumption {
  readonly remote: Remote
  /** Waits for the server, and tells whether what was read from `remote` stands. */
  readonly check: Effect.Effect<boolean, InvalidFile, Services>
}

const Presuming = Context.GenericTag<{ scope: Scope.Scope; made: Map<string, Presumption> }>("reeve/PresumedRemotes")

/** Within `work`, each remote's root is asked for once. Outside any, it is asked for at every use. */
export const withOneLookAtRemotes = <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.suspend(() => Effect.provideService(work, Opened, new Map()))

/**
 * A root seldom changes, so `reading` is done on the cached ones while the servers are asked. Its result is given only
 * once they have confirmed them, and otherwise it is done again. It must change nothing.
 */
export const presumingRoots = <A, E, R>(reading: Effect.Effect<A, E, R>) =>
  Effect.gen(function* () {
    const presuming = { scope: yield* Effect.scope, made: new Map<string, Presumption>() }
    const result = yield* Effect.either(Effect.provideService(reading, Presuming, presuming))
    const held = yield* Effect.forEach(presuming.made.values(), ({ check }) => check, { concurrency: "unbounded" })
    return yield* held.every(Boolean) ? result : reading
  })

export const openRemote = (site: Site, path: string): Effect.Effect<Remote, InvalidFile, Services> =>
  Effect.gen(function* () {
    const { settings } = site
    const address = yield* addressOf(site, path)
    const { location } = address
    const opened = Option.getOrUndefined(yield* Effect.serviceOption(Opened))
    const presuming = Option.getOrUndefined(yield* Effect.serviceOption(Presuming))
    const key = `${location} ${settings.remote_trusted_keys}`
    const known = opened?.get(key) ?? presuming?.made.get(key)?.remote
    if (known) return known
    const source = {
      settings,
      location,
      bucket: yield* bucketAt(site, address),
      cache: yield* RemoteCache.open(location)
    }
    const { cached, current } = yield* Scope.extend(askAboutRoot(source), presuming?.scope ?? (yield* Effect.scope))
    const early = cached && (yield* Remote.at(address, source, cached))
    const settled = Effect.gen(function* () {
      const root = yield* current
      const remote = early && root === cached && !early.doubt ? early : yield* Remote.at(address, source, root)
      remote.isPresumed = false
      opened?.set(key, remote)
      return remote
    })
    if (!early || !presuming) return yield* settled
    early.isPresumed = true
    presuming.made.set(key, { remote: early, check: Effect.map(settled, (remote) => remote === early) })
    return early
  }).pipe(Effect.scoped)
