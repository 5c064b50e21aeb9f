import { Effect, Either } from "effect"
import { parseAddress } from "../../src/domain/remote/address.ts"
import { liveStore } from "../../src/layers/live/Store.ts"

export const bytesOf = (text) => new TextEncoder().encode(text)

const outcomeOf = (effect) => Effect.runPromise(Effect.map(Effect.either(effect), Either.merge))

/** A bucket whose calls give a promise of their result, or of their error. */
export const openBucket = (address, environment = {}, { store = liveStore(), timeoutSeconds = 20 } = {}) => {
  const bucket = store.open(Either.getOrThrow(parseAddress(address)), { environment, timeoutSeconds })
  const read = (key, options = {}) => bucket.read(key, { most: 2 ** 27, ...options })
  const streaming = (key, use) =>
    outcomeOf(
      Effect.scoped(
        Effect.flatMap(bucket.stream(key), (pieces) =>
          Effect.tryPromise({ try: async () => pieces && use(pieces), catch: (error) => error })
        )
      )
    )
  const joined = async (pieces) => {
    const all = []
    for await (const piece of pieces) all.push(piece)
    return Buffer.concat(all)
  }
  const calls = ["has", "write", "replace", "list", "remove"].map((name) => [
    name,
    (...args) => outcomeOf(bucket[name](...args))
  ])
  return {
    ...Object.fromEntries(calls),
    read: (key, options) => outcomeOf(read(key, options)),
    text: (key) => outcomeOf(Effect.map(read(key), (stored) => stored && Buffer.from(stored.bytes).toString())),
    streaming,
    streamed: (key) => streaming(key, joined)
  }
}
