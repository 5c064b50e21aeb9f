import * as Context from "effect/Context"
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import { shownUrl } from "../domain/text/credentials.ts"
import type { FsError } from "./Fs.ts"

export class HttpError extends Data.TaggedError("HttpError")<{
  readonly url: string
  readonly problem: string
  /** The server's, if it answered. */
  readonly status?: number | undefined
  /** Whether another try may go better. */
  readonly passing: boolean
  readonly timedOut?: boolean
  /** In place of the usual hint. */
  readonly remedy?: string | undefined
}> {
  readonly code = "download-failed"
  override get message(): string {
    return `cannot download ${shownUrl(this.url)}: ${this.problem}`
  }
  get hint(): string {
    if (this.remedy) return this.remedy
    if (this.status === 401 || this.status === 403 || this.status === 407) return "check the credentials"
    return this.passing ? "check the server and the proxy variables, then try again" : "check the URL"
  }
}

export const statusError = (url: string, status: number): HttpError =>
  new HttpError({
    url,
    status,
    problem: `the server answered ${status}`,
    passing: status >= 500 || status === 408 || status === 429
  })

export interface Download {
  readonly url: string
  readonly to: string
  /** How long the server may stay silent. */
  readonly timeoutSeconds: number
  readonly onProgress: (bytes: number, total: number | undefined) => void
}

export class Http extends Context.Tag("reeve/Http")<
  Http,
  {
    /** One try. It follows redirects, and succeeds only with the whole body of a 200. A failure may leave a part. */
    readonly download: (download: Download) => Effect.Effect<void, HttpError | FsError>
  }
>() {}
