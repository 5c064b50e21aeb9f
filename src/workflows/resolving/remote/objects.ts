import * as Effect from "effect/Effect"
import type { Settings } from "../../../domain/config/table.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { keyOf, mostStoredBytes, type ObjectKind, type ObjectRef } from "../../../domain/remote/layout.ts"
import type { Codec } from "../../../services/Packer.ts"
import type { Bucket, StoreError } from "../../../services/Store.ts"
import { packerFor, retrying } from "./connection.ts"

/** Undefined unless the stored bytes are those of `expected`. */
export const textOfObject = (codec: Codec, stored: Uint8Array, expected: ObjectRef): string | undefined => {
  const content = codec.expand(stored, expected.size)
  return content && codec.digest(content) === expected.hash ? new TextDecoder().decode(content) : undefined
}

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
    const text = stored && textOfObject(packer, stored.bytes, expected)
    if (text !== undefined) return text
    return yield* new InvalidFile({
      file: `${from.location}/${key}`,
      problem: stored ? `${what} does not have the hash that was signed` : `${what} is not on the server`,
      hint: "tell its publisher; if the server is a mirror, try again when it has caught up"
    })
  })
