import type { ClientRequest, IncomingMessage } from "node:http"
import type { RequestOptions } from "node:https"
import { Fault } from "./Fault.ts"
import { clientFor } from "./route.ts"

export interface Body {
  readonly size: number
  /** Called again if the request must be sent again. */
  readonly pieces: () => Iterable<Uint8Array> | AsyncIterable<Uint8Array>
}

/** A server that refuses a large body in the middle of it breaks the connection, and its reason is lost. */
const ASKS_FIRST_FROM = 2 ** 20
const LONGEST_WAIT_TO_CONTINUE = 1000

/** One request and its response. The server's silence counts only while something waits for it. */
export class Exchange {
  private readonly tunnelling = new AbortController()
  /** Ends a tunnel that is still being made. */
  readonly signal: AbortSignal = this.tunnelling.signal
  private request: ClientRequest | undefined
  private timer: NodeJS.Timeout | undefined
  private isRead = false
  private isClosed = false

  constructor(private readonly timeoutSeconds: number) {}

  async send(options: RequestOptions, body: Body | undefined): Promise<IncomingMessage> {
    for (;;) {
      try {
        return await this.unlessSilent(() => this.sendOnce(options, body))
      } catch (cause) {
        const wasClosed = /^(?:ECONNRESET|EPIPE)$/.test((cause as NodeJS.ErrnoException).code ?? "")
        // The server gave up an idle connection just as it was taken. Each turn uses one up.
        if (!wasClosed || !this.request?.reusedSocket) throw cause
      }
    }
  }

  async *receive(response: IncomingMessage): AsyncGenerator<Buffer> {
    const pieces = response[Symbol.asyncIterator]()
    try {
      for (;;) {
        const { done, value } = await this.unlessSilent(() => pieces.next())
        this.isRead = done === true
        if (done) return
        yield value
      }
    } finally {
      this.close()
    }
  }

  /** Only a connection whose exchange is whole goes back to the pool. */
  close(): void {
    clearTimeout(this.timer)
    this.isClosed = true
    if (!this.request?.socket) this.tunnelling.abort()
    // With no error, since a socket that is on its way to the pool has nothing to catch one.
    if (!this.isRead || !this.request?.writableEnded) this.request?.destroy()
  }

  private unlessSilent<A>(start: () => Promise<A>): Promise<A> {
    return new Promise<A>((resolve, reject) => {
      if (this.isClosed) throw new Fault({ problem: "the request was given up" })
      const giveUp = () => {
        reject(
          new Fault({ problem: `the server was silent for ${this.timeoutSeconds} s`, passing: true, timedOut: true })
        )
        this.close()
      }
      this.timer = setTimeout(giveUp, Math.min(this.timeoutSeconds * 1000, 2 ** 31 - 1))
      start().then(resolve, reject)
    }).finally(() => clearTimeout(this.timer))
  }

  private sendOnce(options: RequestOptions, body: Body | undefined): Promise<IncomingMessage> {
    return new Promise((answered, failed) => {
      const asksFirst = body !== undefined && body.size >= ASKS_FIRST_FROM
      const more = { ...(body && { "content-length": body.size }), ...(asksFirst && { expect: "100-continue" }) }
      const request = clientFor(options.protocol).request({ ...options, headers: { ...options.headers, ...more } })
      this.request = request.on("response", answered).on("error", failed)
      if (!body) return void request.end()
      const upload = () => {
        callOff()
        this.upload(request, body).catch(failed)
      }
      // Not every server says that it is ready.
      const waiting = setTimeout(upload, asksFirst ? LONGEST_WAIT_TO_CONTINUE : 0)
      const callOff = () => {
        clearTimeout(waiting)
        request.off("continue", upload)
      }
      request.on("continue", upload).on("response", callOff).on("close", callOff)
    })
  }

  private async upload(request: ClientRequest, body: Body): Promise<void> {
    for await (const piece of body.pieces()) {
      if (request.destroyed) return
      await new Promise<void>((next) => {
        const goOn = () => {
          request.off("close", goOn)
          next()
        }
        request.on("close", goOn).write(piece, goOn)
      })
      this.timer?.refresh()
    }
    request.end()
  }
}
