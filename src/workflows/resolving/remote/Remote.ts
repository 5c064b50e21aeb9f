// One remote repository as a command sees it: a root, and the shards that are asked for.
import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import type { RemoteAddress } from "../../../domain/remote/address.ts"
import { type FamilyIndex, readIndex } from "../../../domain/remote/familyIndex.ts"
import type { ObjectRef } from "../../../domain/remote/layout.ts"
import { readShard, type ShardLine } from "../../../domain/remote/shard.ts"
import type { StoreError } from "../../../services/Store.ts"
import { warn } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"
import { ITEM_BYTES, openShelf } from "../memory/Memory.ts"
import { isUnreachable } from "./connection.ts"
import { asInvalidFile, type CurrentRoot, type Source } from "./currentRoot.ts"
import { fetchText } from "./objects.ts"
import type { CachedShard } from "./RemoteCache.ts"

const SHARDS_AT_ONCE = 32

export type Shard = ReadonlyArray<ShardLine> | InvalidFile

const damaged = (location: string, what: string): InvalidFile =>
  new InvalidFile({
    file: location,
    problem: `${what} is signed, but is not in the format of a remote repository`,
    hint: "publish it again with reeve remote publish"
  })

export class Remote {
  /** Why what has been read may differ from what the index says, if it may. */
  doubt: string | undefined

  /** Once the server has failed, no other shard waits for it. */
  private outage: StoreError | undefined

  /** While the server has yet to confirm the root, nothing is downloaded, and a shard that is not cached is a doubt. */
  isPresumed = false

  /** Whether the cache has lacked a shard. Until it does, it probably has the next ones too. */
  isCold = false

  private readonly read = new Map<string, Shard>()
  private readonly triedAhead = new Set<string>()
  private readonly turns = Effect.unsafeMakeSemaphore(SHARDS_AT_ONCE)

  private constructor(
    readonly address: RemoteAddress,
    readonly index: FamilyIndex,
    private readonly source: Source,
    private readonly current: CurrentRoot
  ) {}

  static at(address: RemoteAddress, source: Source, root: CurrentRoot): Effect.Effect<Remote, InvalidFile> {
    return Effect.gen(function* () {
      const shelf = yield* openShelf<FamilyIndex>(source.settings, "remote-index")
      const index = shelf?.get(root.root.index.hash) ?? readIndex(root.index)
      if (!index) return yield* damaged(address.location, "its index")
      shelf?.set(root.root.index.hash, index, ITEM_BYTES + 3 * root.index.length)
      return new Remote(address, index, source, root)
    })
  }

  /** Gets the shards of those of `names` that it has, from the cache folder or the server. */
  fetch(names: ReadonlyArray<string>): Effect.Effect<void, never, Services> {
    return Effect.gen(this, function* () {
      const wanted = names.flatMap((name) => {
        const expected = this.index.get(name)
        return expected && !this.read.has(name) ? { name, expected } : []
      })
      if (wanted.length === 0) return
      const take = (name: string, { text }: CachedShard) =>
        this.read.set(name, readShard(text) ?? this.failed(damaged(this.address.location, `the shard of ${name}`)))
      const cached = yield* this.source.cache.shards(wanted.map(({ name }) => name))
      const missing = wanted.flatMap(({ name, expected }, i) => {
        const earlier = cached[i]
        if (earlier?.hash !== expected.hash) return { name, expected, earlier }
        take(name, earlier)
        return []
      })
      if (this.isPresumed) {
        const fault = new InvalidFile({
          file: this.address.location,
          problem: "it is not all cached",
          hint: "try again"
        })
        for (const { name } of missing) this.read.set(name, this.failed(fault))
        return
      }
      this.isCold ||= missing.length > 0 && !this.current.isOffline
      yield* Effect.forEach(
        missing,
        ({ name, expected, earlier }) =>
          Effect.match(this.downloadOrFallBack(name, expected, earlier), {
            onSuccess: (shard) => take(name, shard),
            onFailure: (error) => this.read.set(name, this.failed(asInvalidFile(error, `the shard of ${name}`)))
          }),
        { concurrency: SHARDS_AT_ONCE, discard: true }
      )
    })
  }

  isUntried(name: string): boolean {
    return this.index.has(name) && !this.read.has(name) && !this.triedAhead.has(name)
  }

  /** Gives a shard only if it had to be downloaded. One that fails is left for `fetch`. */
  tryAhead(name: string): Effect.Effect<ReadonlyArray<ShardLine> | undefined, never, Services> {
    return Effect.gen(this, function* () {
      if (!this.isUntried(name)) return undefined
      this.triedAhead.add(name)
      const expected = this.index.get(name) as ObjectRef
      const [cached] = yield* this.source.cache.shards([name])
      const isCached = cached?.hash === expected.hash
      const lines = readShard(
        (isCached ? cached : yield* this.turns.withPermits(1)(this.download(name, expected))).text
      )
      if (lines) this.read.set(name, lines)
      return isCached ? undefined : lines
    }).pipe(Effect.orElseSucceed(() => undefined))
  }

  /** After `fetch`. Undefined if it has no such family. */
  shardOf(name: string): Shard | undefined {
    return this.read.get(name)
  }

  private failed(fault: InvalidFile): InvalidFile {
    this.doubt ??= fault.message
    return fault
  }

  private download(name: string, expected: ObjectRef): Effect.Effect<CachedShard, InvalidFile | StoreError, Services> {
    return Effect.gen(this, function* () {
      if (this.outage) return yield* this.outage
      const text = yield* fetchText(this.source, "shards", expected, `the shard of ${name}`)
      const shard = { hash: expected.hash, key: this.current.root.key, text }
      return yield* Effect.as(this.source.cache.storeShard(name, shard), shard)
    }).pipe(
      Effect.tapError((error) =>
        Effect.sync(() => {
          if (isUnreachable(error)) this.outage ??= error
        })
      )
    )
  }

  /** With the server out of reach, a family is as it was last fetched. */
  private downloadOrFallBack(name: string, expected: ObjectRef, earlier: CachedShard | undefined) {
    const { settings, location } = this.source
    if (!earlier || !settings.remote_trusted_keys.includes(earlier.key)) return this.download(name, expected)
    const fallBack = Effect.suspend(() => {
      this.doubt ??= `${name} is from an earlier root`
      return Effect.as(warn(settings, `${location} is out of reach, so ${name} is as it was last fetched`), earlier)
    })
    return this.current.isOffline
      ? fallBack
      : Effect.catchIf(this.download(name, expected), isUnreachable, () => fallBack)
  }
}
