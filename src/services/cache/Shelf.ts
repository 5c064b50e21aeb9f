import * as Effect from "effect/Effect"
import { type EntryKind, keyOf } from "../../domain/cache/envelope.ts"
import { quickHash } from "../../domain/text/hash.ts"
import type { Services, Site } from "../site/site.ts"
import type { Entry, Farm } from "./Farm.ts"
import { readLocal } from "./localCache.ts"

/** An entry for each file would cost more to read than the file, and one for all would be too large for a small request. */
const SHARDS = { listdir: 4, package_file: 16 }
const MOST_LINES = 16_000

/** A file or folder of a family, in the repository at `location`. */
export interface Member {
  readonly location: string
  readonly family: string
  readonly path: string
}

interface Shard {
  readonly key: string
  /** By path: a stamp, a tab, and what was read. */
  readonly lines: Map<string, string>
  /** Which places have been asked for it. */
  asked: "none" | "disk" | "all"
  source: "cache" | "farm" | "repository"
}

/** What a process remembers between the resolves of one site, by path. */
const remembered = new WeakMap<Site, Map<string, string>>()

/** Keeps one line of text for each path, which holds while the path has the same stamp. */
export class Shelf {
  private readonly shards = new Map<string, Shard>()
  private readonly byFamily = new Map<string, Shard>()
  private readonly memory: Map<string, string>

  constructor(
    private readonly site: Site,
    private readonly farm: Farm,
    private readonly kind: Exclude<EntryKind, "resolve">
  ) {
    this.memory = remembered.get(site) ?? new Map()
    remembered.set(site, this.memory)
  }

  get(
    members: ReadonlyArray<Member>,
    stamps: ReadonlyArray<number>
  ): Effect.Effect<Array<string | undefined>, never, Services> {
    const keptFor = (member: Member, i: number) => {
      const start = `${stamps[i]}\t`
      const line = [this.memory, this.shardOf(member).lines]
        .map((lines) => lines.get(member.path))
        .find((each) => each?.startsWith(start))
      if (line) this.remember(member.path, line)
      return line?.slice(start.length)
    }
    const lacking = (values: ReadonlyArray<string | undefined>, asked: Shard["asked"]) => [
      ...new Set(
        members
          .filter((_, i) => values[i] === undefined)
          .map((member) => this.shardOf(member))
          .filter((shard) => shard.asked === asked)
      )
    ]
    return Effect.gen(this, function* () {
      let values = members.map(keptFor)
      for (const asked of this.farm.isInUse ? (["none", "disk"] as const) : (["none"] as const)) {
        const shards = lacking(values, asked)
        if (shards.length === 0) continue
        yield* this.fill(shards, asked === "none" ? "disk" : "all")
        values = members.map((member, i) => values[i] ?? keptFor(member, i))
      }
      return values
    })
  }

  put(member: Member, stamp: number, value: string): void {
    if (/[\t\n]/.test(member.path + value)) return
    const shard = this.shardOf(member)
    // A line that is set anew goes last, so the oldest are the ones that fall off.
    shard.lines.delete(member.path)
    shard.lines.set(member.path, `${stamp}\t${value}`)
    shard.source = "repository"
    this.remember(member.path, `${stamp}\t${value}`)
  }

  /** The shards that have gained something from this source. */
  changed(source: "farm" | "repository"): Array<Entry> {
    return [...this.shards.values()]
      .filter((shard) => shard.source === source)
      .map(({ key, lines }) => ({
        kind: this.kind,
        key,
        body: Array.from(lines, (pair) => pair.join("\t"))
          .slice(-MOST_LINES)
          .join("\n")
      }))
  }

  private remember(path: string, line: string): void {
    const most = this.site.settings.resource_caching_maxsize
    this.memory.set(path, line)
    if (most >= 0 && this.memory.size > most) this.memory.delete(this.memory.keys().next().value as string)
  }

  private shardOf({ location, family }: Member): Shard {
    const known = this.byFamily.get(`${location}/${family}`)
    if (known) return known
    const part = `-${quickHash(family) % SHARDS[this.kind]}`
    const shard = this.shards.get(location + part) ?? {
      key: keyOf(this.kind, location, part),
      lines: new Map(),
      asked: "none",
      source: "cache"
    }
    this.shards.set(location + part, shard)
    this.byFamily.set(`${location}/${family}`, shard)
    return shard
  }

  private fill(shards: ReadonlyArray<Shard>, asked: "disk" | "all"): Effect.Effect<void, never, Services> {
    const keys = shards.map(({ key }) => key)
    const bodies =
      asked === "disk"
        ? readLocal(this.site.settings, keys)
        : Effect.map(this.farm.get(keys), (found) => keys.map((key) => found.get(key)))
    return Effect.map(bodies, (texts) => {
      for (const [i, shard] of shards.entries()) {
        shard.asked = asked
        if (asked === "all" && texts[i] && shard.source === "cache") shard.source = "farm"
        for (const line of texts[i]?.split("\n") ?? [])
          shard.lines.set(line.slice(0, line.indexOf("\t")), line.slice(line.indexOf("\t") + 1))
      }
    })
  }
}
