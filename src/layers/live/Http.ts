import { createWriteStream } from "node:fs"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { FsError } from "../../services/Fs.ts"
import { Host } from "../../services/Host.ts"
import { type Download, Http, HttpError, statusError } from "../../services/Http.ts"
import { undoContentEncoding } from "./contentEncoding.ts"
import { toFsError } from "./Fs.ts"
import { type Answer, type Question, WebClient } from "./web/client.ts"
import type { Fault } from "./web/Fault.ts"

/** Credentials go only to the server that they were written for. */
const questionFor = (url: URL, { origin, username, password }: URL): Question => ({
  url: url.origin === origin && !url.username ? Object.assign(url, { username, password }) : url
})

async function* reported({ body, headers }: Answer, { onProgress }: Download): AsyncGenerator<Buffer> {
  let bytes = 0
  for await (const piece of body) {
    bytes += piece.length
    onProgress(bytes, Number(headers["content-length"]) || undefined)
    yield piece
  }
}

const errorOf = ({ url, to }: Download, { problem, passing, timedOut, hint, thrown }: Fault): HttpError | FsError =>
  thrown?.path === to || thrown?.code === "ENOSPC"
    ? toFsError("write", to, thrown)
    : new HttpError({ url, problem, passing: passing ?? false, timedOut, remedy: hint })

export const HttpLive: Layer.Layer<Http, never, Host> = Layer.effect(
  Http,
  Effect.map(Host, ({ environment }) => ({
    download: (download) =>
      Effect.gen(function* () {
        const { url, to, timeoutSeconds } = download
        const client = new WebClient(environment, timeoutSeconds)
        const answer = yield* client.follow(yield* client.attempt(() => new URL(url)), questionFor)
        if (answer.status !== 200) return yield* statusError(url, answer.status)
        const { pipeline } = process.getBuiltinModule("node:stream/promises")
        yield* client.attempt(() => pipeline(reported(answer, download), createWriteStream(to)))
        yield* Effect.uninterruptible(
          client.attempt(() => undoContentEncoding(to, answer.url.pathname, answer.headers["content-encoding"]))
        )
      }).pipe(
        Effect.scoped,
        Effect.catchTag("Fault", (fault) => Effect.fail(errorOf(download, fault)))
      )
  }))
)
