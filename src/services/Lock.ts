import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { FsError } from "./Fs.ts"

/** What a lock is on disk: a symlink, a hard link or a folder. */
export type LockType = "symlink" | "link" | "mkdir"

export class Lock extends Context.Tag("reeve/Lock")<
  Lock,
  {
    /**
     * Takes the lock named by `path` until the scope closes, and keeps other processes and fibers out meanwhile.
     * `holder` is what others are told. `onWait` runs once for each holder that is waited for. The lock of a holder
     * that has died is broken. Locks of different types exclude each other, and storage without links gets a folder.
     */
    readonly acquire: (
      path: string,
      holder: string,
      onWait: (holder: string) => Effect.Effect<void>,
      options?: { readonly type?: LockType | undefined }
    ) => Effect.Effect<void, FsError, Scope.Scope>
    /** The paths of the locks in a folder. Their holders may have died. */
    readonly list: (folder: string) => Effect.Effect<ReadonlyArray<string>>
    /** As `list`, where a folder that cannot be read is a failure and no defect. */
    readonly listOrFail?: (folder: string) => Effect.Effect<ReadonlyArray<string>, FsError>
  }
>() {}
