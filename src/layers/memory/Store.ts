import { sha256 } from "@noble/hashes/sha2.js"
import { bytesToHex } from "@noble/hashes/utils.js"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { withoutCredentials } from "../../domain/remote/address.ts"
import { Fs } from "../../services/Fs.ts"
import { type Bucket, onlyReadable, Store, StoreError } from "../../services/Store.ts"
import { Countdown } from "./faults.ts"
import { MemoryDisk } from "./MemoryDisk.ts"

const PIECE = 2 ** 14

interface Place {
  readonly disk: MemoryDisk
  readonly path: string
}

/** Web servers and S3 buckets. `failAt` counts requests, and one that fails finds the server out of reach. */
export class MemoryServers extends Countdown {
  /** Each request, like `read https://example.test/packages/root.json`. */
  readonly requests: Array<string> = []
  /** The objects of `s3://BUCKET/KEY`, at `/BUCKET/KEY`, unless a folder is served there. Every bucket exists. */
  readonly buckets = new MemoryDisk()
  private readonly folders = new Map<string, string>()
  private readonly offline = new Set<string>()

  constructor(private readonly disk: MemoryDisk) {
    super()
  }

  /** The rest of that web server answers 404, and any other is out of reach. */
  serve(url: string, folder: string): void {
    this.folders.set(`${withoutCredentials(url)}/`, folder)
  }

  /** For all that is at or below `url`. */
  setOffline(url: string, isOffline = true): void {
    this.offline[isOffline ? "add" : "delete"](`${withoutCredentials(url)}/`)
  }

  /** Records a request, and gives where its object would be. */
  ask(action: StoreError["action"], url: string): Effect.Effect<Place | undefined, StoreError> {
    return Effect.suspend(() => {
      this.requests.push(`${action} ${url}`)
      const tops = [...this.folders.keys()].sort((a, b) => b.length - a.length)
      const isS3 = url.startsWith("s3:")
      const hasServer = isS3 || tops.some((top) => top.startsWith(`${url.split("/", 3).join("/")}/`))
      if (this.isDue() || !hasServer || [...this.offline].some((top) => url.startsWith(top))) {
        const hint = "check the server and the proxy variables, then try again"
        return new StoreError({ action, url, problem: "the connection was refused", hint, isUnreachable: true })
      }
      const top = tops.find((each) => url.startsWith(each))
      if (top) return Effect.succeed({ disk: this.disk, path: `${this.folders.get(top)}/${url.slice(top.length)}` })
      return Effect.succeed(isS3 ? { disk: this.buckets, path: url.slice("s3:/".length) } : undefined)
    })
  }
}

const bytesAt = (place: Place | undefined): Uint8Array | undefined => {
  const node = place?.disk.node(place.disk.real(place.path))
  return node?.kind === "file" ? node.bytes : undefined
}

const tagOf = (bytes: Uint8Array | undefined) => bytes && `"${bytesToHex(sha256(bytes))}"`

async function* piecesOf(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += PIECE) yield bytes.slice(at, at + PIECE)
}

const bucketAt = (location: string, servers: MemoryServers, fs: Fs["Type"]): Bucket => {
  const get = (key: string) => Effect.map(servers.ask("read", `${location}/${key}`), bytesAt)
  // An s3:// address always has a place.
  const ask = (action: StoreError["action"], key: string) =>
    servers.ask(action, `${location}/${key}`) as Effect.Effect<Place, StoreError>
  const putIf = (key: string, bytes: Uint8Array, holds: (there: Uint8Array | undefined) => boolean) =>
    Effect.zipWith(ask("write", key), Clock.currentTimeMillis, (place, now) => {
      if (!holds(bytesAt(place))) return false
      place.disk.put(place.disk.real(place.path), Uint8Array.from(bytes), now)
      return true
    })
  return {
    read: (key, { most }) =>
      Effect.flatMap(get(key), (bytes) => {
        if (!bytes || bytes.length <= most) return Effect.succeed(bytes && { bytes, tag: tagOf(bytes) })
        const [url, problem] = [`${location}/${key}`, `it is larger than ${most} bytes`]
        return new StoreError({ action: "read", url, problem, hint: "check the address", isUnreachable: false })
      }),
    stream: (key) => Effect.map(get(key), (bytes) => bytes && piecesOf(bytes)),
    has: (key) => Effect.map(get(key), (bytes) => bytes !== undefined),
    write: (key, body) =>
      Effect.gen(function* () {
        yield* putIf(key, "file" in body ? yield* fs.readBytes(body.file) : body, () => true)
      }),
    replace: (key, bytes, previous) =>
      putIf(key, bytes, (there) => previous === "any" || tagOf(there) === previous?.tag),
    list: (prefix) =>
      Effect.map(ask("list", prefix), ({ disk, path }) =>
        disk
          .below(disk.real(path.slice(0, path.length - prefix.length - 1)))
          .flatMap(([key, node]) =>
            node.kind === "file" && key.startsWith(prefix)
              ? { key, size: node.bytes.length, modified: node.modified }
              : []
          )
      ),
    remove: (key) =>
      Effect.map(
        ask("remove", key),
        (place) => void (bytesAt(place) && place.disk.delete(place.disk.real(place.path)))
      ),
    ...(!location.startsWith("s3:") && onlyReadable(location))
  }
}

export const StoreMemory = (servers: MemoryServers): Layer.Layer<Store, never, Fs> =>
  Layer.effect(
    Store,
    Effect.map(Fs, (fs) => ({ open: ({ location }) => bucketAt(location, servers, fs) }))
  )
