// rez's layout of the package cache: NAME/VERSION/HASH/SLOT, with SLOT.json beside it, and .copying-SLOT until it is whole.
import { sha1 } from "@noble/hashes/legacy.js"
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js"
import * as Either from "effect/Either"
import { handleOf } from "../context/rxt.ts"
import { type Variant, variantRequirements } from "../package/package.ts"
import { pythonRepr } from "../python/repr.ts"
import { textsOf } from "../requirement/requirement.ts"
import { decodeJson, maybe, Schema } from "../schema/schema.ts"
import { quickHash } from "../text/hash.ts"

/** A copy that has shown no sign of life for this long has stalled. rez goes by the same. */
export const STALLED_MILLISECONDS = 5000

export const markerOf = (slot: string): string => slot.replace(/[^/]*$/, ".copying-$&")

/** The folder of a variant's slots, below the cache. */
export const hashFolder = (variant: Variant): string => {
  const { key, variables } = handleOf(variant)
  const pairs = Object.entries(variables).map((pair) => `(${pair.map(pythonRepr).join(", ")})`)
  const hash = bytesToHex(sha1(utf8ToBytes(`(${pythonRepr(key)}, (${pairs.join(", ")}))`))).slice(0, 4)
  return `${variant.package.name}/${variant.package.version.text || "_NO_VERSION"}/${hash}`
}

const recordSchema = () => {
  const { String: text, optional, Struct } = Schema
  const variables = Struct({
    location: text,
    name: text,
    version: optional(text),
    index: maybe(Schema.Number)
  })
  return Struct({
    handle: Struct({ variables }),
    /** The variant's requirements. */
    data: optional(Schema.Array(text)),
    /** `definition` is a hash of its text. rez's own records have none. */
    reeve: optional(Struct({ format: Schema.Literal(1), definition: Schema.Number }))
  })
}

export type PayloadRecord = ReturnType<typeof recordSchema>["Type"]

let schema: ReturnType<typeof recordSchema> | undefined

export const readPayloadRecord = (text: unknown): PayloadRecord | undefined => {
  schema ??= recordSchema()
  return typeof text === "string" ? Either.getOrUndefined(decodeJson(schema, text)) : undefined
}

export const payloadRecord = (variant: Variant): PayloadRecord => {
  const requirements = variantRequirements(variant.package, variant.index)
  return {
    handle: handleOf(variant),
    data: requirements && textsOf(requirements),
    reeve: { format: 1, definition: quickHash(variant.package.definition.text) }
  }
}

const flattened = ({ handle: { variables }, data, reeve }: PayloadRecord) => ({ ...variables, data, reeve })

/** `outdated` is a copy from before the package was released again. */
export const compareRecord = (record: PayloadRecord, variant: Variant): "same" | "outdated" | "other" => {
  const theirs = flattened(record)
  const ours = flattened(payloadRecord(variant))
  if (
    theirs.location !== ours.location ||
    theirs.name !== ours.name ||
    theirs.version !== ours.version ||
    (theirs.index ?? null) !== ours.index
  )
    return "other"
  const isChanged =
    (theirs.data && `${theirs.data}` !== `${ours.data}`) ||
    (theirs.reeve && theirs.reeve.definition !== ours.reeve?.definition)
  return isChanged ? "outdated" : "same"
}
