// The reading half of a bucket, which is the same for a web server and for S3.
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { ROOT_KEY } from "../../../domain/remote/layout.ts"
import { type Bucket, StoreError } from "../../../services/Store.ts"
import type { Answer, WebClient } from "../web/client.ts"
import { asStored } from "../web/codings.ts"
import { Fault, faultOf } from "../web/Fault.ts"

/** Gives an answer that `isFound`, or undefined if there is no such object. */
export type Get = (
  key: string,
  headers: Readonly<Record<string, string>>
) => Effect.Effect<Answer | undefined, Fault, Scope.Scope>

const FROM_THE_SERVER = { "cache-control": "no-cache", pragma: "no-cache" }
/** The answer to HEAD has no body to tell a missing bucket from a missing key. */
const FIRST_BYTE = { range: "bytes=0-0" }

/** An empty object has no first byte. */
export const isFound = ({ status }: Answer, asked: Readonly<Record<string, string>>): boolean =>
  status === 200 || ("range" in asked && (status === 206 || status === 416))

export const statusFault = (status: number, hint?: string, code?: string): Fault =>
  new Fault({
    problem: `${status === 407 ? "the proxy" : "the server"} answered ${status}${code ? ` (${code})` : ""}`,
    hint: status === 407 ? "check the user and password in the proxy variables" : hint,
    passing: status >= 500 || status === 408 || status === 429
  })

/** The one place where a fault is given its address. */
export const storeError =
  (action: StoreError["action"], location: string, key: string) =>
  ({ problem, hint, passing, thrown }: Fault): StoreError => {
    // A machine that is off its network finds no names, and has no address to connect from.
    const isOffline = /^(?:getaddrinfo|connect)$/.test(thrown?.syscall ?? "") || thrown instanceof AggregateError
    const isUnreachable = passing === true || isOffline
    const usual = isUnreachable ? "check the server and the proxy variables, then try again" : "check the address"
    return new StoreError({ action, url: `${location}/${key}`, problem, hint: hint ?? usual, isUnreachable })
  }

export const readingWith = (client: WebClient, location: string, get: Get): Pick<Bucket, "read" | "stream" | "has"> => {
  const failure = (key: string) => storeError("read", location, key)
  async function* bodyOf(key: string, { body, headers }: Answer): AsyncGenerator<Uint8Array> {
    const coding = headers["content-encoding"]
    yield* coding ? asStored(body, coding, key !== ROOT_KEY) : body
  }
  async function* streamOf(key: string, answer: Answer): AsyncGenerator<Uint8Array> {
    try {
      yield* bodyOf(key, answer)
    } catch (cause) {
      throw failure(key)(faultOf(cause, client.environment))
    }
  }
  return {
    read: (key, { most, changes }) =>
      Effect.gen(function* () {
        const answer = yield* get(key, changes ? FROM_THE_SERVER : {})
        if (!answer) return undefined
        const bytes = yield* client.collect(bodyOf(key, answer), most)
        if (bytes) return { bytes, tag: answer.headers.etag }
        return yield* new Fault({ problem: `it is larger than ${most} bytes` })
      }).pipe(Effect.scoped, Effect.mapError(failure(key))),
    stream: (key) =>
      Effect.mapBoth(get(key, {}), { onFailure: failure(key), onSuccess: (answer) => answer && streamOf(key, answer) }),
    has: (key) =>
      get(key, FIRST_BYTE).pipe(
        Effect.tap((answer) => answer && client.discard(answer)),
        Effect.scoped,
        Effect.mapBoth({ onFailure: failure(key), onSuccess: (answer) => answer !== undefined })
      )
  }
}

/** Throws where a redirect would have a secure request go on in the open. */
export const refuseDowngrade = (url: URL, from: URL): void => {
  if (from.protocol === "https:" && url.protocol === "http:")
    throw new Fault({
      problem: `it redirects from HTTPS to ${url.origin}`,
      hint: "have the server redirect to an https:// address"
    })
}
