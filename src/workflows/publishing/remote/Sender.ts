// Knows which objects a destination has, and sends the archives that it lacks.
import * as Effect from "effect/Effect"
import { keyOf, type ObjectRef } from "../../../domain/remote/layout.ts"
import type { TreeEntry } from "../../../services/Fs.ts"
import type { Packer } from "../../../services/Packer.ts"
import type { Destination, Work } from "./Destination.ts"

// Each is a temporary file on its way to a bucket.
const ARCHIVES_AT_ONCE = 8
const MOST_SINGLE_QUESTIONS = 100

export type Inventory = (key: string) => Work<boolean>

/** Asks about each object, until there have been so many questions that a listing is quicker. */
export const takeInventory = (destination: Destination): Effect.Effect<Inventory> =>
  Effect.map(
    Effect.cachedFunction((folder: string) =>
      Effect.map(destination.list(folder), (found) => new Set(found.flatMap(({ key, size }) => (size > 0 ? key : []))))
    ),
    (keysIn) => {
      let questions = 0
      return (key) =>
        Effect.suspend(() =>
          ++questions > MOST_SINGLE_QUESTIONS
            ? Effect.map(keysIn(key.slice(0, key.indexOf("/"))), (keys) => keys.has(key))
            : destination.has(key)
        )
    }
  )

export class Sender {
  private readonly turns = Effect.unsafeMakeSemaphore(ARCHIVES_AT_ONCE)
  /** A failure to send any of them ends the run, so one counts as soon as it is begun. */
  private readonly begun = new Set<string>()

  constructor(
    private readonly destination: Destination,
    private readonly packer: Packer["Type"],
    readonly inventory: Inventory,
    private readonly onRead: (bytes: number) => void,
    private readonly onSent: (archive: ObjectRef) => void
  ) {}

  has(archive: ObjectRef): Work<boolean> {
    return this.begun.has(archive.hash) ? Effect.succeed(true) : this.inventory(keyOf("payloads", archive))
  }

  /** Hashing is far quicker than compressing, so it goes first where the archive is likely to be there. */
  provide(
    folder: string,
    entries: ReadonlyArray<TreeEntry>,
    { known, isLikelyThere }: { readonly known: ObjectRef | undefined; readonly isLikelyThere: boolean }
  ): Work<ObjectRef> {
    return Effect.gen(this, function* () {
      const expected =
        known ?? (isLikelyThere ? yield* this.packer.pack(folder, entries, undefined, this.onRead) : undefined)
      if (expected && (yield* this.has(expected))) return expected
      const file = yield* this.destination.staging
      const archive = yield* this.packer.pack(folder, entries, file, this.onRead)
      if ((yield* this.has(archive)) || this.begun.has(archive.hash)) return archive
      this.begun.add(archive.hash)
      yield* this.destination.send(file, keyOf("payloads", archive))
      this.onSent(archive)
      return archive
    }).pipe(Effect.scoped, this.turns.withPermits(1))
  }
}
