import type { NetConnectOpts, Socket } from "node:net"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { Client } from "memjs"
import { parseServer } from "../../domain/memcached/servers.ts"
import { quickHash } from "../../domain/text/hash.ts"
import { type Connection, type Item, Memcache, MemcacheError } from "../../services/Memcache.ts"
import { lookUpUntil } from "./lookUp.ts"

// memcached takes values of up to 1 MiB by default, with their keys.
const LARGEST_PART = 1_000_000
const MOST_PARTS = 256
/** The first byte of a value. `PARTS` is followed by the keys that hold the real value between them. */
const PLAIN = "t"
const GZIP = "z"
const PARTS = "p"

/** What memjs's types leave out. */
interface Server {
  _socket?: Socket
  sock(sasl: boolean, go: unknown): void
  responseHandler(bytes: Buffer): void
  error(cause: unknown): void
}

interface Library {
  readonly Server: new (
    host: string,
    address: NetConnectOpts,
    user: undefined,
    password: undefined,
    options: object
  ) => Server
  readonly Client: new (servers: Array<Server>, options: object) => Client & { resetStats: Client["stats"] }
}

/** memjs would hang when a server closes, and throw where nothing can catch it when one answers nonsense. */
const guarded = (server: Server): Server => {
  const sock = server.sock.bind(server)
  const responseHandler = server.responseHandler.bind(server)
  server.sock = (sasl, go) => {
    const isNew = !server._socket
    sock(sasl, go)
    if (isNew) server._socket?.setNoDelay().on("close", () => server.error(new Error("it closed the connection")))
  }
  server.responseHandler = (bytes) => {
    try {
      responseHandler(bytes)
    } catch {
      server.error(new Error("it does not speak memcached's binary protocol"))
    }
  }
  return server
}

const storedForms = ({ key, value, compress }: Item): Array<[string, Buffer]> => {
  const body = compress ? process.getBuiltinModule("node:zlib").gzipSync(value, { level: 1 }) : Buffer.from(value)
  const whole = Buffer.concat([Buffer.from(compress ? GZIP : PLAIN), body])
  if (whole.length <= LARGEST_PART) return [[key, whole]]
  // Named by the content, so that the parts of two writers are never mixed.
  const prefix = `${key}-${quickHash(value)}${compress ? GZIP : PLAIN}`
  const parts = Array.from({ length: Math.ceil(whole.length / LARGEST_PART) }, (_, i): [string, Buffer] => [
    `${prefix}${i}`,
    whole.subarray(i * LARGEST_PART, (i + 1) * LARGEST_PART)
  ])
  return [...parts, [key, Buffer.from(PARTS + parts.map(([name]) => name).join(" "))]]
}

const fetchValue = async (client: Client, key: string): Promise<string | undefined> => {
  const kindOf = (value: Buffer | null) => value?.toString("latin1", 0, 1)
  let { value } = await client.get(key)
  if (kindOf(value) === PARTS) {
    const names = String(value)
      .slice(1)
      .split(" ", MOST_PARTS)
      .filter((name) => name.startsWith(key) && name.length <= 250)
    const parts = await Promise.all(names.map(async (name) => (await client.get(name)).value))
    value = parts.includes(null) ? null : Buffer.concat(parts as Array<Buffer>)
  }
  if (kindOf(value) !== GZIP) return kindOf(value) === PLAIN ? value?.toString("utf8", 1) : undefined
  try {
    const options = { maxOutputLength: LARGEST_PART * MOST_PARTS, chunkSize: 1 << 18 }
    return process
      .getBuiltinModule("node:zlib")
      .gunzipSync((value as Buffer).subarray(1), options)
      .toString()
  } catch {
    return undefined
  }
}

const open = (library: Library, uri: string): Connection & { readonly close: () => void } => {
  const address = parseServer(uri) ?? { socket: "/" }
  const closing = new AbortController()
  // memjs gives its port to `net.connect` as the first argument, so options can go in its place.
  const target = "socket" in address ? { path: address.socket } : { ...address, lookup: lookUpUntil(closing.signal) }
  // Its own timers and retries are kept out of the way. The caller has a budget.
  const options = { timeout: 3600, retries: 1, logger: { log: () => undefined } }
  const server = guarded(new library.Server(uri, target, undefined, undefined, options))
  const client = new library.Client([server], options)
  const problemOf = (cause: unknown) => {
    const { code, message } = cause as NodeJS.ErrnoException
    return new MemcacheError({
      server: uri,
      problem: `failed: ${code === "ECONNREFUSED" ? "it refused the connection" : message || code || cause}`
    })
  }
  const attempt = <A>(run: () => Promise<A>) => Effect.tryPromise({ try: run, catch: problemOf })
  const asking = (method: "stats" | "resetStats") =>
    attempt(
      () =>
        new Promise<Record<string, string>>((done, failed) =>
          client[method]((error, _, stats) => (error ? failed(error) : done(stats ?? {})))
        )
    )
  return {
    get: (keys) => attempt(() => Promise.all(keys.map((key) => fetchValue(client, key)))),
    set: (items) =>
      Effect.asVoid(
        attempt(() => Promise.all(items.flatMap(storedForms).map(([key, value]) => client.set(key, value, {}))))
      ),
    stats: asking("stats"),
    resetStats: Effect.asVoid(asking("resetStats")),
    flush: Effect.asVoid(attempt(() => client.flush())),
    close: () => {
      server._socket?.destroy()
      closing.abort()
    }
  }
}

export const liveMemcache = Memcache.of({
  connect: (uri) =>
    Effect.acquireRelease(
      Effect.map(
        Effect.promise(() => import("memjs")),
        (library) => open(library as unknown as Library, uri)
      ),
      ({ close }) => Effect.sync(close)
    )
})

export const MemcacheLive: Layer.Layer<Memcache> = Layer.succeed(Memcache, liveMemcache)
