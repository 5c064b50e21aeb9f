import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { FsError } from "./Fs.ts"

export class Lock extends Context.Tag("reeve/Lock")<
  Lock,
  {
    /**
     * Takes the lock named by `path` until the scope closes, and keeps other processes and fibers out meanwhile.
     * `holder` is what others are told. `onWait` runs once for each holder that is waited for. The lock of a holder
     * that has died is broken.
     */
    readonly acquire: (
      path: string,
      holder: string,
      onWait: (holder: string) => Effect.Effect<void>
    ) => Effect.Effect<void, FsError, Scope.Scope>
    /** The paths of the locks in a folder. Their holders may have died. */
    readonly list: (folder: string) => Effect.Effect<ReadonlyArray<string>>
  }
>() {}
