import * as Effect from "effect/Effect"
import { type EntryKind, keyOf } from "../../../domain/cache/envelope.ts"
import { OUTLINE_FORMAT } from "../../../domain/cache/outline.ts"
import { Shard } from "../../../domain/cache/Shard.ts"
import { groupBy } from "../../../domain/collections/groupBy.ts"
import type { Settings } from "../../../domain/config/table.ts"
import { quickHash } from "../../../domain/text/hash.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import type { Services } from "../../site/site.ts"
import { ITEM_BYTES, openShelf, type Shelf } from "../memory/Memory.ts"
import type { RepositoryPath } from "../repository/reader.ts"
import { entriesFolder, readLocal } from "./localCache.ts"
import type { CacheEntry, SharedCache } from "./SharedCache.ts"
import { stampOf } from "./Witness.ts"

/** An entry for each file would cost more to read than the file, and one for all would be too large for a small request. */
const SHARDS = { listdir: 4, package_file: 16 }

type Kind = Exclude<EntryKind, "resolve">

/** A shard in memory stands for a file of the local cache, so a cache that is new or has been emptied is filled. */
interface Remembered<A> {
  readonly shard: Shard<A>
  readonly fileStamp: number
}

/** A shard, as one request uses it. */
interface Visit<A> {
  readonly key: string
  shard: Shard<A>
  /** Where it has been sought so far. */
  sought: "nowhere" | "locally" | "everywhere"
  isFromShared: boolean
  /** Undefined when it has no file, or the file has just been written. */
  fileStamp: number | undefined
}

/** Keeps one line of text for each path, which holds while the path has the same stamp. */
export class FileCache<A> {
  private readonly visits = new Map<string, Visit<A>>()
  private readonly byFamily = new Map<string, { readonly location: string; readonly visit: Visit<A> }>()
  private readonly keys = new Map<string, string>()

  private constructor(
    private readonly settings: Settings,
    private readonly shared: SharedCache,
    private readonly kind: Kind,
    private readonly parse: (path: string, line: string) => A,
    private readonly shelf: Shelf<Remembered<A>> | undefined
  ) {}

  static open<A>(
    settings: Settings,
    shared: SharedCache,
    kind: Kind,
    parse: (path: string, line: string) => A
  ): Effect.Effect<FileCache<A>> {
    return Effect.map(
      openShelf<Remembered<A>>(settings, "shard"),
      (shelf) => new FileCache(settings, shared, kind, parse, settings.local_cache_max_bytes === 0 ? undefined : shelf)
    )
  }

  /** Whether what is put here stays in the process's memory. */
  get lasts(): boolean {
    return this.shelf !== undefined
  }

  get(
    members: ReadonlyArray<RepositoryPath>,
    stamps: ReadonlyArray<number>
  ): Effect.Effect<Array<A | undefined>, never, Services> {
    const visits = members.map((member) => this.visitOf(member))
    const keptFor = ({ path }: RepositoryPath, i: number) => visits[i]?.shard.get(path, stamps[i] as number)
    return Effect.gen(this, function* () {
      const unsought = visits.filter(({ sought }) => sought === "nowhere")
      if (unsought.length > 0) yield* this.fillLocally([...new Set(unsought)])
      const values = members.map(keptFor)
      if (!this.shared.isInUse) return values
      const lacking = groupBy(
        visits.filter(({ sought }, i) => sought === "locally" && values[i] === undefined),
        (visit) => visit
      )
      const due = [...lacking].filter(([{ shard }, { length }]) => shard.isDue(length)).map(([visit]) => visit)
      if (due.length === 0) return values
      yield* this.fillFromShared(due)
      return members.map((member, i) => values[i] ?? keptFor(member, i))
    })
  }

  put(member: RepositoryPath, stamp: number, line: string, whole: A, bytes: number): void {
    this.visitOf(member).shard.put(member.path, stamp, line, whole, bytes)
  }

  /** The shards to write. One `isNews` if it has lines from the repository, and not only from memcached. */
  takeChanged(): Array<CacheEntry & { readonly isNews: boolean }> {
    const changed = [...this.visits.values()].filter(({ shard, isFromShared }) => isFromShared || shard.isDue())
    return changed.map((visit) => {
      visit.fileStamp = undefined
      return { kind: this.kind, key: visit.key, isNews: visit.shard.unwritten > 0, body: visit.shard.write() }
    })
  }

  /** Leaves the shards in the process's memory, once those that have changed are on disk. */
  get remember(): Effect.Effect<void, never, Services> {
    const { shelf } = this
    if (!shelf || this.visits.size === 0) return Effect.void
    return Effect.gen(this, function* () {
      const visits = [...this.visits.values()]
      yield* this.stampFiles(visits.filter(({ fileStamp }) => fileStamp === undefined))
      const folder = yield* entriesFolder
      for (const { key, shard, fileStamp } of visits)
        if (fileStamp !== undefined)
          shelf.set(joinPath(folder, key), { shard, fileStamp }, shard.size * ITEM_BYTES + shard.extraBytes)
    })
  }

  private visitOf({ location, family }: RepositoryPath): Visit<A> {
    const known = this.byFamily.get(family)
    if (known?.location === location) return known.visit
    const start = this.keys.get(location) ?? keyOf(this.kind, [location, OUTLINE_FORMAT])
    const key = `${start}-${quickHash(family) % SHARDS[this.kind]}`
    const visit = this.visits.get(key) ?? {
      key,
      shard: new Shard(this.parse, this.shelf !== undefined),
      sought: "nowhere",
      isFromShared: false,
      fileStamp: undefined
    }
    this.keys.set(location, start)
    this.visits.set(key, visit)
    this.byFamily.set(family, { location, visit })
    return visit
  }

  private stampFiles(visits: ReadonlyArray<Visit<A>>): Effect.Effect<void, never, Services> {
    return Effect.gen(function* () {
      const folder = yield* entriesFolder
      const stats = yield* (yield* Fs).statAll(visits.map(({ key }) => joinPath(folder, key)))
      for (const [i, visit] of visits.entries()) visit.fileStamp = stats[i] && stampOf(stats[i])
    })
  }

  private fillLocally(visits: ReadonlyArray<Visit<A>>): Effect.Effect<void, never, Services> {
    return Effect.gen(this, function* () {
      if (this.shelf) yield* this.stampFiles(visits)
      const folder = yield* entriesFolder
      const unread: Array<Visit<A>> = []
      for (const visit of visits) {
        const remembered = this.shelf?.get(joinPath(folder, visit.key))
        if (remembered && remembered.fileStamp === visit.fileStamp) visit.shard = remembered.shard
        else unread.push(visit)
        visit.sought = "locally"
      }
      const bodies = yield* readLocal(
        this.settings,
        unread.map(({ key }) => key)
      )
      for (const [i, { shard }] of unread.entries()) if (bodies[i]) shard.read(bodies[i])
    })
  }

  private fillFromShared(visits: ReadonlyArray<Visit<A>>): Effect.Effect<void, never, Services> {
    return Effect.map(this.shared.get(visits.map(({ key }) => key)), (bodies) => {
      for (const visit of visits) {
        const body = bodies.get(visit.key)
        visit.sought = "everywhere"
        visit.isFromShared = !!body
        if (body) visit.shard.read(body)
      }
    })
  }
}
