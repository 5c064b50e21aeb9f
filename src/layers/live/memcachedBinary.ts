// memcached's binary protocol, through memjs.
import type { NetConnectOpts, Socket } from "node:net"
import type { Client } from "memjs"
import { NotUnderstood, type Wire } from "./memcachedText.ts"

/** What memjs's types leave out. */
interface Server {
  _socket?: Socket
  sock(sasl: boolean, go: unknown): void
  responseHandler(bytes: Buffer): void
  error(cause: unknown): void
  onResponse(sequence: number, done: () => void): void
  onError(sequence: number, failed: (cause: unknown) => void): void
  write(request: Buffer): void
}

export interface Library {
  readonly Server: new (
    host: string,
    address: NetConnectOpts,
    user: undefined,
    password: undefined,
    options: object
  ) => Server
  readonly Client: new (servers: Array<Server>, options: object) => Client & { resetStats: Client["stats"] }
}

const RESPONSE_MAGIC = 0x81
/** A no-op, numbered 0, whose unused last field ends a line: a text server refuses it at once, and does not wait for more. */
const GREETING = Buffer.from(`\x80\x0a${"\0".repeat(20)}\r\n`, "latin1")

/** memjs would hang when a server closes, and throw where nothing can catch it when one answers nonsense. */
const guarded = (server: Server): Server => {
  const sock = server.sock.bind(server)
  const responseHandler = server.responseHandler.bind(server)
  const refuse = () => server.error(new NotUnderstood("it does not speak memcached's binary protocol"))
  let hasAnswered = false
  server.sock = (sasl, go) => {
    const isNew = !server._socket
    sock(sasl, go)
    if (isNew)
      server._socket?.setNoDelay().on("close", () => server.error(new NotUnderstood("it closed the connection")))
  }
  server.responseHandler = (bytes) => {
    if (!hasAnswered && bytes[0] !== RESPONSE_MAGIC) return refuse()
    hasAnswered = true
    try {
      responseHandler(bytes)
    } catch {
      refuse()
    }
  }
  return server
}

/** Nothing else is sent before the server has answered in kind, since a text server would read values as commands. */
export const binaryWire = async (
  library: Library,
  uri: string,
  target: NetConnectOpts,
  closing: AbortSignal
): Promise<Wire> => {
  // Its own timers and retries are kept out of the way. The caller has a budget.
  const options = { timeout: 3600, retries: 1, logger: { log: () => undefined } }
  // memjs gives its port to `net.connect` as the first argument, so options can go in its place.
  const server = guarded(new library.Server(uri, target, undefined, undefined, options))
  const client = new library.Client([server], options)
  closing.addEventListener("abort", () => server.error(closing.reason))
  await new Promise<void>((done, failed) => {
    server.onResponse(0, done)
    server.onError(0, failed)
    server.write(GREETING)
  })
  const asking = (method: "stats" | "resetStats") => () =>
    new Promise<Record<string, string>>((done, failed) =>
      client[method]((error, _, stats) => (error ? failed(error) : done(stats ?? {})))
    )
  return {
    get: async (key) => (await client.get(key)).value,
    set: (key, value) => client.set(key, value, {}),
    stats: asking("stats"),
    resetStats: asking("resetStats"),
    flush: () => client.flush()
  }
}
