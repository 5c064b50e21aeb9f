// What a long-lived process keeps between requests. A single command has none, and then nothing is kept.
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { Recent } from "../../../domain/collections/Recent.ts"

/** One serves any number of requests at once, whatever their settings, provided that they see the same files. */
export interface Memory {
  /** The texts of cache entries, by key. */
  readonly bodies: Recent<string>
}

const InUse = Context.GenericTag<Memory>("reeve/Memory")

export const makeMemory = (): Memory => ({ bodies: new Recent(16_000_000) })

export const withMemory =
  (memory: Memory) =>
  <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
    Effect.provideService(work, InUse, memory)

export const currentMemory: Effect.Effect<Memory | undefined> = Effect.map(
  Effect.serviceOption(InUse),
  Option.getOrUndefined
)
