// Lays changes over the root that is current, and makes them stand with one write.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { groupBy } from "../../../domain/collections/groupBy.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { writeIndex } from "../../../domain/remote/familyIndex.ts"
import { historyKeyOf, keyOf } from "../../../domain/remote/layout.ts"
import { type Change, withChanges } from "../../../domain/remote/merge.ts"
import { statementOf, writeRoot } from "../../../domain/remote/root.ts"
import { partsOfOwn, writeShard } from "../../../domain/remote/shard.ts"
import type { Catalog, Snapshot } from "./Catalog.ts"
import { OBJECTS_AT_ONCE, type Work } from "./Destination.ts"
import type { SigningKey } from "./keys.ts"
import { takeInventory } from "./Sender.ts"

const TRIES = 5

/** Writes the shards that change, and gives the text of the index. */
const mergeInto = (catalog: Catalog, { index }: Snapshot, changes: ReadonlyArray<Change>): Work<string> =>
  Effect.gen(function* () {
    const merged = new Map(index)
    const mergeFamily = ([name, own]: [string, Array<Change>]) =>
      Effect.gen(function* () {
        const text = writeShard(withChanges(yield* catalog.linesOf(name, index.get(name)), own))
        if (text === "") merged.delete(name)
        else if (catalog.refOf(text).hash !== index.get(name)?.hash)
          merged.set(name, yield* catalog.put("shards", text))
      })
    yield* Effect.forEach(
      groupBy(changes, ({ name }) => name),
      mergeFamily,
      { concurrency: OBJECTS_AT_ONCE }
    )
    return writeIndex(merged)
  })

/** False if another root has come meanwhile. */
const tryToCommit = (catalog: Catalog, key: SigningKey, changes: ReadonlyArray<Change>): Work<boolean> =>
  Effect.gen(function* () {
    const { destination } = catalog
    const snapshot = yield* catalog.snapshot
    const previous = snapshot.root
    const text = yield* mergeInto(catalog, snapshot, changes)
    if (catalog.refOf(text).hash === previous?.index.hash && previous.key === key.publicKey) return true
    const index = yield* catalog.put("indexes", text)
    const root = { serial: Math.max((previous?.serial ?? 0) + 1, yield* Clock.currentTimeMillis), index }
    if (previous) yield* destination.write(historyKeyOf(root.serial), previous.stored.bytes)
    const signed = writeRoot({ ...root, key: key.publicKey, signature: key.sign(statementOf(root)) })
    return yield* destination.replaceRoot(new TextEncoder().encode(signed), previous?.stored)
  })

/** No root names them yet, so a prune may have taken them. None can until the destination is let go. */
const areArchivesThere = ({ destination }: Catalog, changes: ReadonlyArray<Change>): Work<boolean> =>
  Effect.gen(function* () {
    const parts = changes.flatMap(({ outcome, line }) => (outcome === "removed" ? [] : partsOfOwn(line)))
    const keys = new Set(parts.map((part) => keyOf("payloads", part)))
    const found = yield* Effect.forEach(keys, yield* takeInventory(destination), { concurrency: OBJECTS_AT_ONCE })
    return found.every(Boolean)
  })

/** False if an archive that the changes name has gone, and nothing has been changed. */
export const commit = (catalog: Catalog, key: SigningKey, changes: ReadonlyArray<Change>): Work<boolean> =>
  catalog.destination.exclusively(
    "publish",
    Effect.gen(function* () {
      if (!(yield* areArchivesThere(catalog, changes))) return false
      for (let tries = 0; tries < TRIES; tries++) if (yield* tryToCommit(catalog, key, changes)) return true
      const problem = `another program keeps replacing the root of ${catalog.destination.location}`
      return yield* new Refusal({ code: "busy", problem, hint: "try again when it has ended" })
    })
  )
