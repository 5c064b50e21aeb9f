// Looking after the site's memcached servers. Unlike a resolve, these report a server that does not answer as a failure.

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal, severalProblems } from "../../../domain/errors/errors.ts"
import { type Connection, Memcache, MemcacheError } from "../../../services/Memcache.ts"
import { printLines } from "../../../services/Output.ts"
import { warn } from "../../site/messages.ts"
import { withSettings } from "../../site/settings/unread.ts"
import type { Site } from "../../site/site.ts"
import { Repositories } from "../repository/Repositories.ts"
import { CachingReader } from "./CachingReader.ts"

export type Stats = Readonly<Record<string, string>>

const PATIENCE_SECONDS = 3
const WARMING_SECONDS = 120

/** `use` gets the answers of those that answer. */
export const askServers = <A, E, R>(
  { settings }: Site,
  ask: (connection: Connection) => Effect.Effect<A, MemcacheError>,
  use: (answers: ReadonlyArray<readonly [server: string, answer: A]>) => Effect.Effect<unknown, E, R>
): Effect.Effect<void, E | Refusal, R | Memcache> =>
  Effect.gen(function* () {
    const memcache = yield* Memcache
    const servers = settings.memcached_uri ?? []
    if (servers.length === 0)
      return yield* new Refusal({
        code: "not-configured",
        problem: "no memcached server is set",
        hint: "name some in the setting memcached_uri"
      })
    const askOne = (server: string) =>
      Effect.scoped(Effect.flatMap(memcache.connect(server), ask)).pipe(
        Effect.timeoutFail({
          duration: PATIENCE_SECONDS * 1000,
          onTimeout: () => new MemcacheError({ server, problem: "does not answer" })
        }),
        Effect.map((answer) => [server, answer] as const)
      )
    const [failures, answers] = yield* Effect.partition(servers, askOne, { concurrency: "unbounded" })
    yield* use(answers)
    if (failures[0])
      return yield* new Refusal({
        code: "server-failed",
        problem: severalProblems(failures.map(({ message }) => message)),
        hint: failures[0].hint
      })
  })

/** Gives the number of packages. */
export const warm = (site: Site) =>
  Effect.gen(function* () {
    yield* askServers(
      site,
      (connection) => connection.get(["reeve-poll"]),
      () => Effect.void
    )
    // What is on this machine's disk would otherwise count as known.
    const warming = withSettings(site, { memcached_time_budget: WARMING_SECONDS, local_cache_max_bytes: 0 })
    const reader = yield* CachingReader.open(warming)
    const repositories = yield* Repositories.open(site, site.settings.packages_path, { reader })
    const names = repositories.familyNames()
    const listings = yield* repositories.list(names)
    const wanted = names.flatMap((name, i) =>
      Either.getOrElse(listings[i] ?? Either.right([]), () => []).map((version) => ({ name, version }))
    )
    const packages = yield* repositories.load(wanted, "outline")
    yield* reader.save([])
    return packages.filter(Boolean).length
  }).pipe(Effect.scoped)

const timed = (work: Effect.Effect<unknown, MemcacheError>) =>
  Effect.map(
    Effect.all([Clock.currentTimeNanos, work, Clock.currentTimeNanos]),
    ([start, , end]) => Number(end - start) / 1e9
  )

/** Prints a line for each server at each interval, without end. */
export const poll = (site: Site, seconds: number) => {
  const line = ([first = "", ...rest]: ReadonlyArray<string>) =>
    [first.padEnd(40), ...rest.map((cell) => cell.padEnd(12))].join(" ").trimEnd()
  const sample = (connection: Connection) =>
    Effect.all({
      stats: connection.stats,
      set: timed(connection.set([{ key: "reeve-poll", value: "", compress: false }])),
      get: timed(connection.get(["reeve-poll"])),
      time: Clock.currentTimeMillis
    })
  const earlier = new Map<string, Effect.Effect.Success<ReturnType<typeof sample>>>()
  const round = askServers(site, sample, (samples) =>
    printLines(
      samples.map(([server, now]) => {
        const before = earlier.get(server) ?? now
        const rate = (name: string) =>
          (
            (1000 * (Number(now.stats[name]) - Number(before.stats[name]))) /
            Math.max(now.time - before.time, 1)
          ).toFixed(1)
        earlier.set(server, now)
        return line([
          server,
          now.stats.curr_connections ?? "",
          rate("cmd_get"),
          rate("cmd_set"),
          now.get.toFixed(6),
          now.set.toFixed(6)
        ])
      })
    )
  )
  const later = Effect.delay(
    Effect.catchTag(round, "Refusal", ({ message }) => warn(site.settings, message)),
    seconds * 1000
  )
  return Effect.all(
    [printLines([line(["SERVER", "CONNS", "GET/s", "SET/s", "TEST_GET", "TEST_SET"])]), round, Effect.forever(later)],
    { discard: true }
  )
}
