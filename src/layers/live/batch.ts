import * as Effect from "effect/Effect"
import { codeOf } from "./calls.ts"

export interface Call<A, B> {
  readonly now: (path: string) => A
  readonly later: (path: string) => Promise<A>
  readonly recover: (path: string, cause: unknown) => B
}

// Reading the clock costs as much as a call, so calls are timed in rounds. One slow round may be a pause of our own.
const ROUND = 4
const SLOW_ROUNDS = 2
// A local call takes about 10 µs and one over the network a millisecond. Handing one to a thread costs about 200 µs.
const SLOW_NANOSECONDS = BigInt(ROUND) * 400_000n
const IN_FLIGHT = 32

const overlapped = async <A, B>(paths: ReadonlyArray<string>, results: Array<A | B>, call: Call<A, B>) => {
  let next = results.length
  const work = async () => {
    for (let i = next++; i < paths.length; i = next++) {
      const path = paths[i] as string
      results[i] = await call
        .later(path)
        // The blocking call retries a stale handle.
        .catch((cause) => (codeOf(cause) === "ESTALE" ? call.now(path) : Promise.reject(cause)))
        .catch((cause) => call.recover(path, cause))
    }
  }
  await Promise.all(Array.from({ length: IN_FLIGHT }, work))
  return results
}

/** Makes blocking calls, which are far cheaper on a local disk, until several in a row are slow; then overlaps them. */
export const inBatch = <A, B>(paths: ReadonlyArray<string>, call: Call<A, B>): Effect.Effect<Array<A | B>> =>
  Effect.suspend(() => {
    const results: Array<A | B> = []
    let slowInARow = 0
    let before = process.hrtime.bigint()
    for (const path of paths) {
      if (slowInARow >= SLOW_ROUNDS) return Effect.promise(() => overlapped(paths, results, call))
      try {
        results.push(call.now(path))
      } catch (cause) {
        results.push(call.recover(path, cause))
      }
      if (results.length % ROUND > 0) continue
      const after = process.hrtime.bigint()
      slowInARow = after - before > SLOW_NANOSECONDS ? slowInARow + 1 : 0
      before = after
    }
    return Effect.succeed(results)
  })
