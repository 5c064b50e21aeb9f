import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Scope from "effect/Scope"
import { type EntryKind, seal, unseal } from "../../../domain/cache/envelope.ts"
import { groupBy } from "../../../domain/collections/groupBy.ts"
import type { Settings } from "../../../domain/config/table.ts"
import { serverFor } from "../../../domain/memcached/servers.ts"
import { type Connection, Memcache, MemcacheError } from "../../../services/Memcache.ts"
import { debug, warn } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"

export interface CacheEntry {
  readonly kind: EntryKind
  readonly key: string
  readonly body: string
}

/** The site's memcached servers, for one resolve. Trouble with one is a warning, and its keys go to the others. */
export class SharedCache {
  private healthy: ReadonlyArray<string>
  private readonly connections = new Map<string, Connection>()
  private millisecondsLeft: number

  constructor(
    private readonly settings: Settings,
    private readonly scope: Scope.Scope
  ) {
    this.healthy = [...new Set(settings.memcached_uri)]
    this.millisecondsLeft = settings.memcached_time_budget * 1000
  }

  get isInUse(): boolean {
    return this.healthy.length > 0
  }

  get(keys: ReadonlyArray<string>): Effect.Effect<Map<string, string>, never, Services> {
    const found = new Map<string, string>()
    const fetch = (connection: Connection, own: ReadonlyArray<string>, server: string) =>
      Effect.flatMap(connection.get(own), (texts) =>
        Effect.forEach(own, (key, i) => {
          const body = unseal(key, texts[i], this.settings.memcached_signing_key)
          if (body !== undefined) found.set(key, body)
          const whyNot = texts[i] === undefined ? "miss" : "damaged or not signed"
          const outcome = body === undefined ? whyNot : "hit"
          return debug(this.settings, "debug_memcache", `memcached ${server}: get ${key}: ${outcome}`)
        })
      )
    return Effect.as(
      this.spread(keys, (key) => key, fetch),
      found
    )
  }

  set(entries: ReadonlyArray<CacheEntry>): Effect.Effect<void, never, Services> {
    const { settings } = this
    const items = (this.isInUse ? entries : []).map(({ kind, key, body }) => {
      const least = settings[`memcached_${kind}_min_compress_len`]
      return { key, value: seal(key, body, settings.memcached_signing_key), compress: least > 0 && body.length > least }
    })
    return this.spread(
      items,
      ({ key }) => key,
      (connection, own, server) =>
        Effect.andThen(
          connection.set(own),
          Effect.forEach(own, ({ key }) => debug(settings, "debug_memcache", `memcached ${server}: set ${key}`))
        )
    )
  }

  /** Each round may take half of the time that is left, so that one silent server leaves some for the rest. */
  private spread<A>(
    items: ReadonlyArray<A>,
    keyOf: (item: A) => string,
    send: (
      connection: Connection,
      own: ReadonlyArray<A>,
      server: string
    ) => Effect.Effect<unknown, MemcacheError, Services>
  ): Effect.Effect<void, never, Services> {
    if (items.length === 0 || !this.isInUse) return Effect.void
    return Effect.gen(this, function* () {
      const groups = [...groupBy(items, (item) => serverFor(keyOf(item), this.healthy) as string)]
      for (const [server] of groups.filter(([each]) => !this.connections.has(each))) {
        this.connections.set(server, yield* Scope.extend((yield* Memcache).connect(server), this.scope))
      }
      const started = yield* Clock.currentTimeMillis
      const duration = Math.max(this.millisecondsLeft / 2, 0)
      const outcomes = yield* Effect.forEach(
        groups,
        ([server, own]) =>
          send(this.connections.get(server) as Connection, own, server).pipe(
            Effect.timeoutFail({ duration, onTimeout: () => new MemcacheError({ server, problem: "is too slow" }) }),
            Effect.either
          ),
        { concurrency: "unbounded" }
      )
      this.millisecondsLeft -= (yield* Clock.currentTimeMillis) - started
      for (const error of outcomes.filter(Either.isLeft).map(({ left }) => left)) {
        this.healthy = this.healthy.filter((server) => server !== error.server)
        yield* warn(this.settings, `${error.message}; going on without it`)
      }
      yield* this.spread(
        groups.flatMap(([server, own]) => (this.healthy.includes(server) ? [] : own)),
        keyOf,
        send
      )
    })
  }
}
