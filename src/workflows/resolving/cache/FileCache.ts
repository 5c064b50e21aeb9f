import * as Effect from "effect/Effect"
import { type EntryKind, keyOf } from "../../../domain/cache/envelope.ts"
import { quickHash } from "../../../domain/text/hash.ts"
import type { Services, Site } from "../../site/site.ts"
import type { RepositoryPath } from "../repository/reader.ts"
import { readLocal } from "./localCache.ts"
import type { CacheEntry, SharedCache } from "./SharedCache.ts"

/** An entry for each file would cost more to read than the file, and one for all would be too large for a small request. */
const SHARDS = { listdir: 4, package_file: 16 }
const MOST_LINES = 16_000

/** Where shards are sought, nearest first. */
const TIERS = ["memory", "disk", "shared"] as const

interface Shard {
  readonly key: string
  /** By path: a stamp, a tab, and what was read. */
  readonly kept: Map<string, string>
  /** Paths with such lines, for what had to be read from the repository. */
  readonly fresh: Array<[path: string, line: string]>
  tiersAsked: number
  isFromShared: boolean
}

/** The shards that a process remembers between the resolves of one site, oldest first. */
const remembered = new WeakMap<Site, Map<string, { readonly body: string; readonly lines: number }>>()

/** Keeps one line of text for each path, which holds while the path has the same stamp. */
export class FileCache {
  private readonly shards = new Map<string, Shard>()
  private readonly byFamily = new Map<string, { readonly location: string; readonly shard: Shard }>()

  constructor(
    private readonly site: Site,
    private readonly shared: SharedCache,
    private readonly kind: Exclude<EntryKind, "resolve">
  ) {}

  get(
    members: ReadonlyArray<RepositoryPath>,
    stamps: ReadonlyArray<number>
  ): Effect.Effect<Array<string | undefined>, never, Services> {
    const shards = members.map((member) => this.shardOf(member))
    const keptFor = ({ path }: RepositoryPath, i: number) => {
      const line = shards[i]?.kept.size ? shards[i].kept.get(path) : undefined
      return line?.startsWith(`${stamps[i]}\t`) ? line.slice(line.indexOf("\t") + 1) : undefined
    }
    return Effect.gen(this, function* () {
      let values = members.map(keptFor)
      for (let tier = 0; tier < TIERS.length; tier++) {
        const lacking = new Set(shards.filter((shard, i) => shard.tiersAsked === tier && values[i] === undefined))
        if (lacking.size === 0) continue
        yield* this.fill([...lacking], tier)
        values = members.map((member, i) => values[i] ?? keptFor(member, i))
      }
      return values
    })
  }

  put(member: RepositoryPath, stamp: number, value: string): void {
    if (!/[\t\n]/.test(member.path) && !value.includes("\n"))
      this.shardOf(member).fresh.push([member.path, `${stamp}\t${value}`])
  }

  /** The shards that have gained lines from the repository, or else from memcached. */
  changed(source: "repository" | "shared"): Array<CacheEntry> {
    const gained = [...this.shards.values()].filter(({ fresh, isFromShared }) =>
      source === "shared" ? isFromShared && fresh.length === 0 : fresh.length > 0
    )
    return gained.map(({ key, kept, fresh }) => {
      if (kept.size > 0) for (const [path] of fresh) kept.delete(path)
      // The oldest lines are the ones that fall off.
      const lines = [...kept, ...fresh].slice(-MOST_LINES).map((pair) => `${pair[0]}\t${pair[1]}`)
      return { kind: this.kind, key, body: this.remember(key, lines.join("\n"), lines.length) }
    })
  }

  private remember(key: string, body: string, lines: number): string {
    const memory = remembered.get(this.site) ?? new Map()
    const most = this.site.settings.resource_caching_maxsize
    remembered.set(this.site, memory.set(key, { body, lines }))
    while (most >= 0 && [...memory.values()].reduce((sum, each) => sum + each.lines, 0) > most)
      memory.delete(memory.keys().next().value)
    return body
  }

  private shardOf(member: RepositoryPath): Shard {
    const { location, family } = member
    const known = this.byFamily.get(family)
    if (known?.location === location) return known.shard
    const part = `-${quickHash(family) % SHARDS[this.kind]}`
    const shard = this.shards.get(location + part) ?? {
      key: keyOf(this.kind, location, part),
      kept: new Map(),
      fresh: [],
      tiersAsked: 0,
      isFromShared: false
    }
    this.shards.set(location + part, shard)
    this.byFamily.set(family, { location, shard })
    return shard
  }

  private bodiesIn(
    tier: (typeof TIERS)[number] | undefined,
    keys: ReadonlyArray<string>
  ): Effect.Effect<Array<string | undefined>, never, Services> {
    if (tier === "memory") return Effect.succeed(keys.map((key) => remembered.get(this.site)?.get(key)?.body))
    return tier === "disk"
      ? readLocal(this.site.settings, keys)
      : Effect.map(this.shared.get(keys), (found) => keys.map((key) => found.get(key)))
  }

  private fill(shards: ReadonlyArray<Shard>, tier: number): Effect.Effect<void, never, Services> {
    return Effect.map(
      this.bodiesIn(
        TIERS[tier],
        shards.map(({ key }) => key)
      ),
      (bodies) => {
        for (const [i, shard] of shards.entries()) {
          const body = bodies[i]
          shard.tiersAsked = tier + 1
          if (!body) continue
          const lines = body.split("\n")
          for (const line of lines)
            shard.kept.set(line.slice(0, line.indexOf("\t")), line.slice(line.indexOf("\t") + 1))
          shard.isFromShared = TIERS[tier] === "shared"
          this.remember(shard.key, body, lines.length)
        }
      }
    )
  }
}
