import * as Either from "effect/Either"
import { InvalidFile } from "../errors/errors.ts"

const encodingOf = ([first, second]: Uint8Array): string => {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le"
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be"
  return "utf-8"
}

/** Decodes UTF-8 or UTF-16 and drops the byte order mark. A legacy code page is refused, since it cannot be told. */
export const decodeText = (file: string, bytes: Uint8Array): Either.Either<string, InvalidFile> => {
  const encoding = encodingOf(bytes)
  const refusal = (line?: number) =>
    new InvalidFile({ file, line, problem: "the text is not UTF-8 or UTF-16", hint: "save the file as UTF-8" })
  const text = Either.try({
    try: () => new TextDecoder(encoding, { fatal: true }).decode(bytes),
    catch: () => {
      const lenient = new TextDecoder(encoding).decode(bytes)
      return refusal(lineAt(lenient, lenient.indexOf("\ufffd")))
    }
  })
  return Either.filterOrLeft(
    text,
    (decoded) => !decoded.includes("\0"),
    () => refusal()
  )
}

/** Encodes text in the way of `original`, with a byte order mark if that had one. */
export const encodeLike = (original: Uint8Array, text: string): Uint8Array => {
  const encoding = encodingOf(original)
  const hasMark = new TextDecoder(encoding, { ignoreBOM: true }).decode(original.subarray(0, 4)).startsWith("\ufeff")
  const marked = hasMark ? `\ufeff${text}` : text
  if (encoding === "utf-8") return new TextEncoder().encode(marked)
  const units = new DataView(new ArrayBuffer(marked.length * 2))
  for (let i = 0; i < marked.length; i++) units.setUint16(i * 2, marked.charCodeAt(i), encoding === "utf-16le")
  return new Uint8Array(units.buffer)
}

/** Whether text that was read as UTF-8 shows signs of being something else. */
export const looksMisread = (text: string): boolean => text.includes("\ufffd") || text.includes("\0")

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length
