import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

const held: Array<{ readonly mask: number }> = []
let own = 0o022

/** A process has one umask, and scopes may close in any order, so the latest that is still open counts. */
export const holdUmask = (change: (own: number) => number): Effect.Effect<void, never, Scope.Scope> =>
  Effect.acquireRelease(
    Effect.try(() => {
      if (held.length === 0) own = process.umask(0o077)
      const hold = { mask: change(own) }
      process.umask(hold.mask)
      held.push(hold)
      return hold
    }),
    (hold) =>
      Effect.sync(() => {
        held.splice(held.indexOf(hold), 1)
        process.umask(held.at(-1)?.mask ?? own)
      })
    // A worker thread cannot set it.
  ).pipe(Effect.ignore)
