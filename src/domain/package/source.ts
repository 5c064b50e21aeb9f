import * as Either from "effect/Either"
import { decodeText } from "../encoding/decode.ts"
import { declaredEncoding } from "../python/module.ts"
import type { Definition } from "./definition.ts"

export type Unread = Omit<Definition, "attributes">

/** Bytes that are not UTF-8 or UTF-16 are left for CPython, which knows every encoding that a coding line can name. */
export const pythonSource = (file: string, bytes: Uint8Array): Unread => {
  const text = Either.getOrUndefined(decodeText(file, bytes))
  if (text !== undefined && !(declaredEncoding(text) && bytes.some((byte) => byte > 127))) return { file, text }
  const each = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")
  return { file, text: each, bytes: each }
}
