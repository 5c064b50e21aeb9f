// Undoing a Content-Encoding as a body arrives.
import type { Transform } from "node:stream"
import { isGzip } from "../../../domain/source/archive.ts"

/** The codings that a Content-Encoding names, in the order in which they are undone. */
export const codingsOf = (header: string): Array<{ readonly isGzip: boolean; readonly decoder: () => Transform }> => {
  const zlib = process.getBuiltinModule("node:zlib")
  const decoders = new Map<string, () => Transform>([
    ["gzip", zlib.createGunzip],
    ["x-gzip", zlib.createGunzip],
    ["deflate", zlib.createInflate],
    ["br", zlib.createBrotliDecompress]
  ])
  return (header.toLowerCase().match(/[^\s,]+/g) ?? []).reverse().flatMap((coding) => {
    if (coding === "zstd" || coding === "compress") throw new Error(`the server sent it in the coding ${coding}`)
    // Object stores repeat whatever the uploader wrote here, such as a character set.
    const decoder = decoders.get(coding)
    return decoder ? [{ isGzip: coding.endsWith("gzip"), decoder }] : []
  })
}

const through = (pieces: AsyncIterable<Buffer>, decoder: Transform): AsyncIterable<Buffer> =>
  // A failure reaches whoever iterates the decoder.
  process.getBuiltinModule("node:stream").pipeline(pieces, decoder, () => undefined)

/** Enough of a gzip stream to give its first bytes. */
const PEEKED = 1024

/** Takes off a layer of gzip only if another lies below it. */
async function* withOneGzip(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const { gunzipSync, createGunzip, constants } = process.getBuiltinModule("node:zlib")
  const rest = body[Symbol.asyncIterator]()
  let head = Buffer.alloc(0)
  while (head.length < PEEKED) {
    const { done, value } = await rest.next()
    if (done) break
    head = Buffer.concat([head, value])
  }
  async function* whole(): AsyncGenerator<Buffer> {
    yield head
    yield* { [Symbol.asyncIterator]: () => rest }
  }
  const isDouble = isGzip(head) && isGzip(gunzipSync(head.subarray(0, PEEKED), { finishFlush: constants.Z_SYNC_FLUSH }))
  yield* isDouble ? through(whole(), createGunzip()) : whole()
}

/** A body as the server stores it. One that `isGzipped` there may have been gzipped again, or only labelled so. */
export const asStored = (body: AsyncIterable<Buffer>, header: string, isGzipped: boolean): AsyncIterable<Buffer> =>
  codingsOf(header).reduce(
    (pieces, coding) => (coding.isGzip && isGzipped ? withOneGzip(pieces) : through(pieces, coding.decoder())),
    body
  )
