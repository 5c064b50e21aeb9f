import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { ownValue } from "../../domain/collections/records.ts"
import { Fs } from "../../services/Fs.ts"
import { Http, statusError } from "../../services/Http.ts"

/** A body, or the status of a refusal. */
export type Answer = string | Uint8Array | number

export interface Web {
  /** By URL. A function is asked at each request. Any other URL answers 404. */
  readonly pages: Readonly<Record<string, Answer | (() => Answer)>>
  /** Receives each URL that is asked for. */
  readonly requested: Array<string>
}

export const HttpMemory = ({ pages, requested }: Web): Layer.Layer<Http, never, Fs> =>
  Layer.effect(
    Http,
    Effect.map(Fs, (fs) => ({
      download: ({ url, to, onProgress }) =>
        Effect.gen(function* () {
          requested.push(url)
          const page = ownValue(pages, url) ?? 404
          const answer = typeof page === "function" ? page() : page
          if (typeof answer === "number") return yield* statusError(url, answer)
          onProgress(answer.length, answer.length)
          yield* fs.writeText(to, answer)
        })
    }))
  )
