// What another user has closed stops no survey of a home. It is noted, so that nothing is removed that it may need.
import * as Effect from "effect/Effect"
import type { FsError } from "../../../services/Fs.ts"
import { caution } from "../../site/messages.ts"
import { isDenied } from "./sharing.ts"

export type Denials = Array<FsError>

/** Undefined if permission is denied. */
export const skipIfDenied = <A, E, R>(
  denials: Denials,
  reading: Effect.Effect<A, E, R>
): Effect.Effect<A | undefined, E, R> =>
  Effect.catchAll(reading, (error) =>
    isDenied(error) ? Effect.sync(() => void denials.push(error)) : Effect.fail(error)
  )

export const reportDenials = (denials: Denials, outcome: string) =>
  Effect.forEach(new Set(denials.map(({ message }) => message)), (message) => caution(`${message}; ${outcome}`), {
    discard: true
  })
