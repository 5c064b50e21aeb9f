// What readers, fetchers and publishers of a remote repository have in common.
import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Random from "effect/Random"
import type { Settings } from "../../../domain/config/table.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { isRemote, parseAddress, type RemoteAddress, withoutCredentials } from "../../../domain/remote/address.ts"
import { Packer } from "../../../services/Packer.ts"
import { type Bucket, Store, StoreError } from "../../../services/Store.ts"
import type { Site } from "../../site/site.ts"

const PAUSE_MILLISECONDS = [100, 400, 1600]

const serviceFor = <Id, Service>(tag: Context.Tag<Id, Service>, location: string) =>
  Effect.mapError(
    Effect.flatten(Effect.serviceOption(tag)),
    () =>
      new InvalidFile({
        file: location,
        problem: `a remote repository needs the service ${tag.key}, which this program's layer lacks`,
        hint: "build the layer on ReeveLive, or on the harness's"
      })
  )

export const packerFor = (location: string): Effect.Effect<Packer["Type"], InvalidFile> => serviceFor(Packer, location)

export const bucketAt = ({ environment, settings }: Site, address: RemoteAddress): Effect.Effect<Bucket, InvalidFile> =>
  Effect.map(serviceFor(Store, address.location), (store) =>
    store.open(address, { environment, timeoutSeconds: settings.remote_timeout_seconds })
  )

const hasCredentials = ({ userInfo, query }: RemoteAddress): boolean => userInfo !== undefined || query !== undefined

const Given = Context.GenericTag<Map<string, RemoteAddress>>("reeve/GivenCredentials")

/** For a client that names a repository with its credentials once, and afterwards as its packages and contexts do. */
export const rememberingCredentials = <A, E, R>(session: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.suspend(() => Effect.provideService(session, Given, new Map()))

/** A context holds no credentials, so an address that has none takes those that `packages_path` has for it. */
export const addressOf = ({ settings }: Site, path: string): Effect.Effect<RemoteAddress, InvalidFile> =>
  Effect.gen(function* () {
    const address = yield* parseAddress(path)
    const given = Option.getOrUndefined(yield* Effect.serviceOption(Given))
    if (hasCredentials(address)) {
      given?.set(address.location, address)
      return address
    }
    const listed = settings.packages_path.find(
      (each) => isRemote(each) && withoutCredentials(each) === address.location
    )
    const usual = listed ? yield* parseAddress(listed) : address
    return hasCredentials(usual) ? usual : (given?.get(address.location) ?? usual)
  })

export const isUnreachable = (error: unknown): error is StoreError => error instanceof StoreError && error.isUnreachable

/**
 * Tries again while the server is out of reach or busy, unless `remote_timeout_seconds` have gone by. The pauses vary,
 * so that a farm's machines do not all come back at once.
 */
export const retrying = <A, E, R>(
  settings: Settings,
  request: Effect.Effect<A, E, R>,
  pauses: ReadonlyArray<number> = PAUSE_MILLISECONDS
): Effect.Effect<A, E, R> =>
  Effect.gen(function* () {
    const deadline = (yield* Clock.currentTimeMillis) + 1000 * settings.remote_timeout_seconds
    for (const pause of pauses) {
      const result = yield* Effect.either(request)
      if (result._tag === "Right" || !isUnreachable(result.left) || (yield* Clock.currentTimeMillis) >= deadline)
        return yield* result
      yield* Effect.sleep(pause * (yield* Random.nextRange(0.5, 1.5)))
    }
    return yield* request
  })
