import * as Effect from "effect/Effect"
import type { Settings } from "../../../domain/config/table.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { keyOf, mostStoredBytes, type ObjectKind, type ObjectRef } from "../../../domain/remote/layout.ts"
import type { Bucket, StoreError } from "../../../services/Store.ts"
import { packerFor, retrying } from "./connection.ts"

/** The text of an index or a shard, once its hash has been checked. `what` names it in an error. */
export const fetchText = (
  from: { readonly settings: Settings; readonly location: string; readonly bucket: Pick<Bucket, "read"> },
  kind: ObjectKind,
  expected: ObjectRef,
  what: string
): Effect.Effect<string, InvalidFile | StoreError> =>
  Effect.gen(function* () {
    const key = keyOf(kind, expected)
    const packer = yield* packerFor(from.location)
    const stored = yield* retrying(from.settings, from.bucket.read(key, { most: mostStoredBytes(expected) }))
    const content = stored && packer.expand(stored.bytes, expected.size)
    if (content && packer.digest(content) === expected.hash) return new TextDecoder().decode(content)
    return yield* new InvalidFile({
      file: `${from.location}/${key}`,
      problem: stored ? `${what} does not have the hash that was signed` : `${what} is not on the server`,
      hint: "tell its publisher; if the server is a mirror, try again when it has caught up"
    })
  })
