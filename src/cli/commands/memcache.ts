import * as Effect from "effect/Effect"
import { describeDuration, describeSize } from "../../domain/text/amounts.ts"
import { table } from "../../domain/text/words.ts"
import { printLines } from "../../services/Output.ts"
import { askServers, poll, type Stats, warm } from "../../workflows/resolving/cache/servers.ts"
import { say } from "../../workflows/site/messages.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"

const HEADINGS = ["CACHE SERVER", "UPTIME", "HITS", "MISSES", "HIT RATIO", "MEMORY", "USED"]

const rowOf = ([server, stats]: readonly [string, Stats]): Array<string> => {
  if (stats.get_hits === undefined) return [server, "a proxy, with none of these figures; see --stats"]
  const stat = (name: string) => Number(stats[name] ?? 0)
  const hits = stat("get_hits")
  const misses = stat("get_misses")
  const memory = stat("limit_maxbytes")
  const used = stat("bytes")
  const percent = (part: number, whole: number) => `${Math.floor((100 * part) / Math.max(whole, 1))}%`
  return [
    server,
    describeDuration(stat("uptime")),
    `${hits}`,
    `${misses}`,
    percent(hits, hits + misses),
    describeSize(memory),
    `${describeSize(used)} (${percent(used, memory)})`
  ]
}

/** As YAML, in the shape that rez gives it. */
const statsLines = ([server, stats]: readonly [string, Stats]): Array<string> => [
  `- - ${JSON.stringify(server)}`,
  ...Object.keys(stats)
    .sort()
    .map((name, i) => `  ${i === 0 ? "-" : " "} ${name}: '${stats[name]?.replaceAll("'", "''")}'`)
]

export const memcacheCommand = (): ReeveCommand =>
  rezCommand("memcache", {
    summary: "Show or manage the memcached servers in memcached_uri",
    examples: [
      ["reeve memcache", "Show a summary of each server"],
      ["reeve memcache --warm", "Fill them before the farm starts"]
    ],
    options: {
      stats: option.flag("--stats", "Print all their statistics"),
      reset: option.flag("--reset-stats", "Reset their statistics to zero"),
      flush: option.flag("--flush", "Empty the servers, including other programs' entries"),
      warm: option.flag("--warm", "Cache the listings and definitions of every package on packages_path"),
      poll: option.flag("--poll", "Show their load until interrupted"),
      interval: option.number("--interval SECS", "With --poll, the time between lines; by default 1")
    },
    printsData: () => true,
    onlyReads: true,
    run: ({ options }) =>
      Effect.gen(function* () {
        const { stats, reset, flush, interval = 1 } = options
        yield* atMostOne({
          "--stats": stats,
          "--reset-stats": reset,
          "--flush": flush,
          "--warm": options.warm,
          "--poll": options.poll
        })
        if (options.interval !== undefined && (!options.poll || interval <= 0))
          return yield* new UsageError({ problem: "--interval goes with --poll, and must be above 0" })
        const site = yield* loadSite
        if (options.poll) return yield* poll(site, interval)
        if (options.warm) return yield* Effect.flatMap(warm(site), (count) => say(`the servers have ${count} packages`))
        if (flush || reset) {
          const done = (servers: ReadonlyArray<readonly [string, unknown]>) =>
            Effect.forEach(servers, ([server]) => say(`${flush ? "flushed" : "reset"} ${server}`))
          return yield* askServers(site, (connection) => (flush ? connection.flush : connection.resetStats), done)
        }
        yield* askServers(
          site,
          (connection) => connection.stats,
          (all) => printLines(stats || all.length === 0 ? all.flatMap(statsLines) : table(HEADINGS, all.map(rowOf)))
        )
      })
  })
