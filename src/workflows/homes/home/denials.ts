// What another user has closed stops no survey of a home. It is noted, so that nothing is removed that it may need.
import * as Effect from "effect/Effect"
import type { FsError } from "../../../services/Fs.ts"
import { caution } from "../../site/messages.ts"
import type { Work } from "./home.ts"
import { isDenied } from "./sharing.ts"

export type Denials = Array<FsError>

/** Undefined if permission is denied. */
export const skipIfDenied = <A>(denials: Denials, reading: Work<A>): Work<A | undefined> =>
  Effect.catchIf(reading, isDenied, (error) => Effect.sync(() => void denials.push(error)))

export const reportDenials = (denials: Denials, outcome: string): Work<void> =>
  Effect.forEach(new Set(denials.map(({ message }) => message)), (message) => caution(`${message}; ${outcome}`), {
    discard: true
  })
