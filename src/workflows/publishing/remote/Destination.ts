// Where a remote repository is written: a folder or a bucket.
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { FsError } from "../../../services/Fs.ts"
import type { Listed, Stored, StoreError } from "../../../services/Store.ts"
import type { Services } from "../../site/site.ts"

export type Trouble = FsError | StoreError | InvalidFile | Refusal

export type Work<A, Extra = never> = Effect.Effect<A, Trouble, Services | Extra>

/** Its keys are paths below the repository. Readers see all of an object or none of it. */
export interface Destination {
  /** A real path, or an `s3://` address. */
  readonly location: string
  read(key: string, most: number): Work<Stored | undefined>
  has(key: string): Work<boolean>
  /** The files of one folder of the repository, such as `shards`. */
  list(folder: string): Work<ReadonlyArray<Listed>>
  write(key: string, bytes: Uint8Array): Work<void>
  /** A free path to write an archive at. Whatever is there when the scope closes is removed. */
  readonly staging: Work<string, Scope.Scope>
  /** Makes an object of a file that `staging` named. */
  send(file: string, key: string): Work<void>
  /** Within `exclusively`. False if the root is no longer `previous`. */
  replaceRoot(bytes: Uint8Array, previous: Stored | undefined): Work<boolean>
  remove(key: string): Work<void>
  /** Keeps out every other change of the root, and every prune. */
  exclusively<A>(task: string, work: Work<A>): Work<A>
}

/** How many small objects are read or written side by side. */
export const OBJECTS_AT_ONCE = 16
