import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { parseServer } from "../../domain/memcached/servers.ts"
import { quickHash } from "../../domain/text/hash.ts"
import { type Connection, type Item, Memcache, MemcacheError } from "../../services/Memcache.ts"
import { lookUpUntil } from "./lookUp.ts"
import { binaryWire, type Library } from "./memcachedBinary.ts"
import { isKey, isNotUnderstood, textWire, type Wire } from "./memcachedText.ts"
import { rememberProtocol, speaksOnlyText } from "./textServers.ts"

// memcached takes values of up to 1 MiB by default, with their keys.
const LARGEST_PART = 1_000_000
const MOST_PARTS = 256
/** The first byte of a value. `PARTS` is followed by the keys that hold the real value between them. */
const PLAIN = "t"
const GZIP = "z"
const PARTS = "p"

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

const fetchValue = async (wire: Wire, key: string): Promise<string | undefined> => {
  const kindOf = (value: Buffer | null) => value?.toString("latin1", 0, 1)
  let value = await wire.get(key)
  if (kindOf(value) === PARTS) {
    const names = String(value)
      .slice(1)
      .split(" ", MOST_PARTS)
      .filter((name) => name.startsWith(key) && isKey(name))
    const parts = await Promise.all(names.map(wire.get))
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

const negotiate = async (library: Library, uri: string, closing: AbortSignal): Promise<Wire> => {
  const address = parseServer(uri)
  if (!address) throw new Error("that is not HOST, HOST:PORT or unix:PATH")
  const target = "socket" in address ? { path: address.socket } : { ...address, lookup: lookUpUntil(closing) }
  if (speaksOnlyText(uri)) return textWire(target, closing)
  try {
    return await binaryWire(library, uri, target, closing)
  } catch (cause) {
    if (!isNotUnderstood(cause)) throw cause
    rememberProtocol(uri, "text")
    return textWire(target, closing)
  }
}

const open = (library: Library, uri: string): Connection & { readonly close: () => void } => {
  const closing = new AbortController()
  let negotiated: Promise<Wire> | undefined
  const problemOf = (cause: unknown) => {
    const { code, message } = cause as NodeJS.ErrnoException
    // Another kind of server may have taken the address.
    if (isNotUnderstood(cause)) rememberProtocol(uri, "unknown")
    return new MemcacheError({
      server: uri,
      problem: `failed: ${code === "ECONNREFUSED" ? "it refused the connection" : message || code || cause}`
    })
  }
  const attempt = <A>(run: (wire: Wire) => Promise<A>) =>
    Effect.tryPromise({
      try: () => {
        negotiated ??= negotiate(library, uri, closing.signal).catch((cause) => {
          negotiated = undefined
          throw cause
        })
        return negotiated.then(run)
      },
      catch: problemOf
    })
  return {
    get: (keys) => attempt((wire) => Promise.all(keys.map((key) => fetchValue(wire, key)))),
    set: (items) =>
      Effect.asVoid(
        attempt((wire) => Promise.all(items.flatMap(storedForms).map(([key, value]) => wire.set(key, value))))
      ),
    stats: attempt((wire) => wire.stats()),
    resetStats: Effect.asVoid(attempt((wire) => wire.resetStats())),
    flush: Effect.asVoid(attempt((wire) => wire.flush())),
    close: () => closing.abort()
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
