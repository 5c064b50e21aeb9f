// File names are bytes. One that is not UTF-8 travels as text in which each stray byte is a lone surrogate,
// U+DC80 to U+DCFF, as in Python, and becomes the same bytes again on its way to the disk.
import { isUtf8 } from "node:buffer"

const ESCAPE = 0xdc00
const STRAY_BYTE = /((?<![\ud800-\udbff])[\udc80-\udcff])/

export const toBytes = (name: string): string | Buffer => {
  if (!STRAY_BYTE.test(name)) return name
  const parts = name.split(STRAY_BYTE)
  return Buffer.concat(parts.map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE) : Buffer.from(part))))
}

export const fromBytes = (bytes: Buffer): string => {
  if (isUtf8(bytes)) return bytes.toString()
  let name = ""
  for (let at = 0; at < bytes.length; ) {
    const start = at
    const length = [1, 2, 3, 4].find((count) => isUtf8(bytes.subarray(start, start + count)))
    name += length ? bytes.toString("utf8", at, at + length) : String.fromCharCode(ESCAPE + bytes.readUInt8(at))
    at += length ?? 1
  }
  return name
}

/** Whether Node may have replaced bytes in a name, which must then be read again as bytes. */
export const isGarbled = (name: string): boolean => name.includes("\ufffd")
