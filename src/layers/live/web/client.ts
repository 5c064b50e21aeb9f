// The HTTP client behind Http and Store.
import type { IncomingHttpHeaders } from "node:http"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Environment } from "../../../domain/text/expand.ts"
import { type Body, Exchange } from "./Exchange.ts"
import { Fault, faultOf } from "./Fault.ts"
import { router } from "./route.ts"

export interface Question {
  readonly url: URL
  readonly method?: string | undefined
  readonly headers?: Readonly<Record<string, string>> | undefined
  readonly body?: Body | undefined
}

export interface Answer {
  /** Where it came from, after any redirects. */
  readonly url: URL
  readonly status: number
  readonly headers: IncomingHttpHeaders
  /** Throws unless it arrives whole. */
  readonly body: AsyncIterable<Buffer>
}

/** The request is destroyed with the scope, unless its body has been read. */
export type Answering = Effect.Effect<Answer, Fault, Scope.Scope>

const MOST_REDIRECTS = 10
const REDIRECTS = [301, 302, 303, 307, 308]

export class WebClient {
  private readonly route: ReturnType<typeof router>

  constructor(
    readonly environment: Environment,
    private readonly timeoutSeconds: number
  ) {
    this.route = router(environment)
  }

  attempt<A>(run: () => A | Promise<A>): Effect.Effect<A, Fault> {
    return Effect.tryPromise({ try: async () => run(), catch: (cause) => faultOf(cause, this.environment) })
  }

  send({ url, method = "GET", headers = {}, body }: Question): Answering {
    const opened = Effect.acquireRelease(
      Effect.sync(() => new Exchange(this.timeoutSeconds)),
      (exchange) => Effect.sync(() => exchange.close())
    )
    return Effect.flatMap(opened, (exchange) =>
      this.attempt(async () => {
        const response = await exchange.send({ ...(await this.route(url, headers, exchange.signal)), method }, body)
        return { url, status: response.statusCode ?? 0, headers: response.headers, body: exchange.receive(response) }
      })
    )
  }

  /** Follows redirects. `questionFor` says what each address is sent, and may throw a `Fault` to refuse one. */
  follow(first: URL, questionFor: (url: URL, from: URL) => Question): Answering {
    return Effect.gen(this, function* () {
      let [url, from] = [first, first]
      for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
        const answer = yield* this.send(yield* this.attempt(() => questionFor(url, from)))
        const { location } = answer.headers
        if (!REDIRECTS.includes(answer.status) || !location) return answer
        yield* this.discard(answer)
        from = answer.url
        if (!URL.canParse(location, from.href)) return yield* new Fault({ problem: "it redirects to no valid address" })
        url = new URL(location, from)
        if (!/^https?:$/.test(url.protocol))
          return yield* new Fault({ problem: `it redirects to a ${url.protocol} address` })
      }
      return yield* new Fault({ problem: "it redirects without end" })
    })
  }

  /** Undefined if there are more than `most` bytes. */
  collect(body: AsyncIterable<Uint8Array>, most: number): Effect.Effect<Buffer | undefined, Fault> {
    return this.attempt(async () => {
      const pieces: Array<Uint8Array> = []
      let size = 0
      for await (const piece of body) {
        size += piece.length
        if (size > most) return undefined
        pieces.push(piece)
      }
      return Buffer.concat(pieces)
    })
  }

  /** Reads a short body that is of no use, so that its connection can serve again. */
  discard({ headers, body }: Answer): Effect.Effect<void> {
    return Number(headers["content-length"]) <= 4096 ? Effect.ignore(this.collect(body, 4096)) : Effect.void
  }
}
