// What a long-lived process keeps between requests. A single command has none, and then nothing is kept.
//
// Nothing here is believed as it stands: each value is kept with the stamp or the text that it was made from, and is
// used only by a request that has just seen the same.
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { Recent } from "../../../domain/collections/Recent.ts"
import type { Settings } from "../../../domain/config/table.ts"
import { isDebugging } from "../../site/messages.ts"

/** About what one listing or definition takes, in bytes, apart from the text of its file. */
export const ITEM_BYTES = 600

const MOST_BYTES = 40_000_000

/** One serves any number of requests at once, whatever their settings, provided that they see the same files. */
export type Memory = Recent<unknown>

const InUse = Context.GenericTag<Memory>("reeve/Memory")

export const makeMemory = (mostBytes = MOST_BYTES): Memory => new Recent(mostBytes)

export const withMemory =
  (memory: Memory) =>
  <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
    Effect.provideService(work, InUse, memory)

/** With a new memory, unless the work has been given one. */
export const withSomeMemory = <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.flatMap(Effect.serviceOption(InUse), (found) => withMemory(Option.getOrElse(found, makeMemory))(work))

/** The values of one kind in a memory. */
export interface Shelf<A> {
  get(key: string): A | undefined
  set(key: string, value: A, bytes: number): void
  delete(key: string): void
}

/** Undefined if there is no memory, or the settings rule it out. Whoever watches files being read wants them read. */
export const openShelf = <A>(settings: Settings, kind: string): Effect.Effect<Shelf<A> | undefined> =>
  Effect.map(Effect.serviceOption(InUse), (found) => {
    const most = settings.resource_caching_maxsize
    if (Option.isNone(found) || most === 0) return undefined
    if (isDebugging(settings, "debug_file_loads") || isDebugging(settings, "debug_memcache")) return undefined
    const memory = found.value
    return {
      get: (key) => memory.get(`${kind} ${key}`) as A | undefined,
      delete: (key) => memory.delete(`${kind} ${key}`),
      set: (key, value, bytes) => {
        memory.set(`${kind} ${key}`, value, bytes)
        if (most > 0) memory.shrinkTo(most * ITEM_BYTES)
      }
    }
  })
