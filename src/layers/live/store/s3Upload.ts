import { createReadStream, statSync } from "node:fs"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { completionOf, textOf } from "../../../domain/remote/s3Xml.ts"
import { FsError } from "../../../services/Fs.ts"
import { Fault } from "../web/Fault.ts"
import type { HashedBody, S3Client } from "./S3Client.ts"

const PIECE = 2 ** 18
const SMALLEST_PART = 2 ** 25
const MOST_PARTS = 10_000
const PARTS_AT_ONCE = 4
const LONGEST_ABORT = "5 seconds"

const UNCHANGING = { "cache-control": "max-age=31536000, immutable", "content-type": "application/octet-stream" }

const unreadable = (path: string) => (cause: unknown) =>
  new FsError({ action: "read", path, code: (cause as NodeJS.ErrnoException).code ?? String(cause) })

const sha256 = () => process.getBuiltinModule("node:crypto").createHash("sha256")

/** In pieces, so that a slow upload is not taken for silence. */
export const bodyOf = (bytes: Uint8Array): HashedBody => ({
  size: bytes.length,
  hash: sha256().update(bytes).digest("hex"),
  pieces: () =>
    Array.from({ length: Math.ceil(bytes.length / PIECE) }, (_, i) => bytes.subarray(i * PIECE, (i + 1) * PIECE))
})

/** It is read twice, since its hash is sent before it. */
const partOf = (file: string, start: number, size: number): Effect.Effect<HashedBody, FsError> =>
  Effect.tryPromise({
    try: async () => {
      const pieces = () => (size ? createReadStream(file, { start, end: start + size - 1, highWaterMark: PIECE }) : [])
      const hash = sha256()
      for await (const piece of pieces()) hash.update(piece)
      return { size, pieces, hash: hash.digest("hex") }
    },
    catch: unreadable(file)
  })

const required = (value: string | undefined, name: string): Effect.Effect<string, Fault> =>
  value
    ? Effect.succeed(value)
    : new Fault({ problem: `the server's answer has no ${name}`, hint: "check the endpoint" })

const uploadInParts = (s3: S3Client, key: string, file: string, size: number) => {
  const partSize = Math.max(SMALLEST_PART, Math.ceil(size / MOST_PARTS))
  const starts = Array.from({ length: Math.ceil(size / partSize) }, (_, i) => i * partSize)
  const sendPart = (uploadId: string) => (start: number, i: number) =>
    Effect.gen(function* () {
      const body = yield* partOf(file, start, Math.min(partSize, size - start))
      const { headers } = yield* s3.call({ method: "PUT", key, query: { partNumber: `${i + 1}`, uploadId }, body })
      return yield* required(headers.etag, "ETag")
    })
  return Effect.acquireUseRelease(
    Effect.flatMap(s3.call({ method: "POST", key, query: { uploads: "" }, headers: UNCHANGING }), ({ xml }) =>
      required(textOf(xml, "UploadId"), "UploadId")
    ),
    (uploadId) =>
      Effect.gen(function* () {
        const tags = yield* Effect.forEach(starts, sendPart(uploadId), { concurrency: PARTS_AT_ONCE })
        const [headers, body] = [{ "content-type": "application/xml" }, bodyOf(Buffer.from(completionOf(tags)))]
        const { xml } = yield* s3.call({ method: "POST", key, query: { uploadId }, headers, body })
        yield* required(textOf(xml, "CompleteMultipartUploadResult"), "result")
      }),
    // Parts that were never joined are in no listing, and are paid for.
    (uploadId, exit) =>
      Exit.isSuccess(exit)
        ? Effect.void
        : s3
            .call({ method: "DELETE", key, query: { uploadId } })
            .pipe(Effect.interruptible, Effect.timeout(LONGEST_ABORT), Effect.ignore, Effect.forkDaemon, Effect.flatten)
  )
}

export const upload = (
  s3: S3Client,
  key: string,
  content: Uint8Array | { readonly file: string }
): Effect.Effect<void, Fault | FsError> =>
  Effect.gen(function* () {
    const put = (body: HashedBody) => Effect.asVoid(s3.call({ method: "PUT", key, headers: UNCHANGING, body }))
    if (!("file" in content)) return yield* put(bodyOf(content))
    const { file } = content
    const size = yield* Effect.try({ try: () => statSync(file).size, catch: unreadable(file) })
    yield* size > SMALLEST_PART ? uploadInParts(s3, key, file, size) : Effect.flatMap(partOf(file, 0, size), put)
  })
