// memcached's text protocol, for the servers and proxies that speak no other.
import type { NetConnectOpts, Socket } from "node:net"

/** What both protocols offer. */
export interface Wire {
  readonly get: (key: string) => Promise<Buffer | null>
  readonly set: (key: string, value: Buffer) => Promise<unknown>
  readonly stats: () => Promise<Record<string, string>>
  readonly resetStats: () => Promise<unknown>
  readonly flush: () => Promise<unknown>
}

/** The server was reached, and hung up or answered something else. */
export class NotUnderstood extends Error {}

export const isNotUnderstood = (cause: unknown): boolean =>
  cause instanceof NotUnderstood || ["ECONNRESET", "EPIPE"].includes((cause as NodeJS.ErrnoException).code ?? "")

/** A space or a line end in a key would start another command. */
export const isKey = (key: string): boolean => /^[!-~]{1,250}$/.test(key)

const LONGEST_LINE = 8192
const LARGEST_VALUE = 1 << 21

interface Answer {
  value: Buffer | null
  readonly stats: Record<string, string>
}

interface Waiting extends Answer {
  readonly lastLine: string
  readonly done: (answer: Answer) => void
  readonly failed: (cause: unknown) => void
}

/** Requests are pipelined, and answered in order. After a failure, the next request connects again. */
class Pipeline {
  private socket: Socket | undefined
  private unread: Buffer = Buffer.alloc(0)
  private readonly waiting: Array<Waiting> = []

  constructor(
    private readonly target: NetConnectOpts,
    private readonly closing: AbortSignal
  ) {
    closing.addEventListener("abort", () => this.fail(closing.reason))
  }

  ask(request: string | Buffer, lastLine: string): Promise<Answer> {
    return new Promise((done, failed) => {
      this.closing.throwIfAborted()
      this.socket ??= this.connect()
      this.waiting.push({ lastLine, done, failed, value: null, stats: {} })
      this.socket.write(request)
    })
  }

  private connect(): Socket {
    const socket = process.getBuiltinModule("node:net").connect(this.target).setNoDelay()
    const fail = (cause: unknown) => this.socket === socket && this.fail(cause)
    return socket
      .on("error", fail)
      .on("close", () => fail(new NotUnderstood("it closed the connection")))
      .on("data", (bytes: Buffer) => {
        this.unread = Buffer.concat([this.unread, bytes])
        const nonsense = this.read()
        if (nonsense !== undefined) fail(new NotUnderstood(`it answered ${JSON.stringify(nonsense.slice(0, 80))}`))
      })
  }

  private fail(cause: unknown): void {
    this.socket?.destroy()
    this.socket = undefined
    this.unread = Buffer.alloc(0)
    for (const { failed } of this.waiting.splice(0)) failed(cause)
  }

  /** Takes all that has arrived whole. Gives the first line that is no part of an awaited answer. */
  private read(): string | undefined {
    for (let end = this.unread.indexOf("\r\n"); end >= 0; end = this.unread.indexOf("\r\n")) {
      const line = this.unread.toString("latin1", 0, end)
      const [first] = this.waiting
      if (!first) return line
      const size = Number(/^VALUE \S+ \d+ (\d+)$/.exec(line)?.[1])
      const [, stat, figure = ""] = /^STAT (\S+) (.*)$/.exec(line) ?? []
      let next = end + 2
      if (size <= LARGEST_VALUE) {
        if (this.unread.length < next + size + 2) return undefined
        first.value = this.unread.subarray(next, next + size)
        next += size + 2
      } else if (stat) first.stats[stat] = figure
      else if (line === first.lastLine) this.waiting.shift()?.done(first)
      else return line
      this.unread = this.unread.subarray(next)
    }
    return this.unread.length > LONGEST_LINE ? this.unread.toString("latin1") : undefined
  }
}

export const textWire = (target: NetConnectOpts, closing: AbortSignal): Wire => {
  const pipeline = new Pipeline(target, closing)
  const checked = (key: string) => {
    if (!isKey(key)) throw new Error(`${JSON.stringify(key)} cannot be a key`)
    return key
  }
  const get = async (key: string) => (await pipeline.ask(`get ${checked(key)}\r\n`, "END")).value
  /** A proxy hangs up on these, or refuses them. That it still answers a `get` tells it from a broken server. */
  const manage = (command: string, lastLine: string) =>
    pipeline.ask(`${command}\r\n`, lastLine).catch(async (cause) => {
      if (!isNotUnderstood(cause)) throw cause
      await get("reeve-poll")
      throw new Error(
        `it serves entries, but does not offer "${command}" (${cause.message}); if it is a proxy, name the servers behind it in REZ_MEMCACHED_URI for this command`
      )
    })
  return {
    get,
    set: async (key, value) => {
      const head = Buffer.from(`set ${checked(key)} 0 0 ${value.length}\r\n`)
      return pipeline.ask(Buffer.concat([head, value, Buffer.from("\r\n")]), "STORED")
    },
    stats: async () => (await manage("stats", "END")).stats,
    resetStats: () => manage("stats reset", "RESET"),
    flush: () => manage("flush_all", "OK")
  }
}
