// What another user has closed stops no survey of a home. It is noted, so that nothing is removed that it may need.
import * as Effect from "effect/Effect"
import type { FsError } from "../../../services/Fs.ts"
import { caution } from "../../site/messages.ts"
import type { Work } from "./home.ts"
import { isDenied } from "./sharing.ts"

export type Unseen = Array<FsError>

/** Undefined if permission is denied. */
export const passingOver = <A>(unseen: Unseen, reading: Work<A>): Work<A | undefined> =>
  Effect.catchIf(reading, isDenied, (error) => Effect.sync(() => void unseen.push(error)))

export const reportUnseen = (unseen: Unseen, outcome: string): Work<void> =>
  Effect.forEach(new Set(unseen.map(({ message }) => message)), (message) => caution(`${message}; ${outcome}`), {
    discard: true
  })
