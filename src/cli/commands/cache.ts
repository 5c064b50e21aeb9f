import * as Effect from "effect/Effect"
import { describeSize } from "../../domain/text/amounts.ts"
import { columns } from "../../domain/text/words.ts"
import { printLines } from "../../services/Output.ts"
import { emptyLocal, entriesFolder, localEntries } from "../../workflows/resolving/cache/localCache.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { type Commands, command } from "../syntax/command.ts"

const KINDS = { resolves: "-resolve-", listings: "-listdir-", definitions: "-package_file-" }

export const CACHE_COMMANDS: Commands = {
  "cache info": () =>
    command("cache info", {
      summary: "Show what the cache on local disk holds",
      run: () =>
        Effect.gen(function* () {
          const { settings } = yield* loadSite
          const entries = yield* localEntries
          const sizeOf = (some: typeof entries) => describeSize(some.reduce((sum, { size }) => sum + size, 0))
          const kinds = Object.entries(KINDS).map(([name, mark]) => {
            const some = entries.filter(({ path }) => path.slice(path.lastIndexOf("/")).includes(mark))
            return [name, `${some.length} ${some.length === 1 ? "entry" : "entries"}, ${sizeOf(some)}`]
          })
          const total = ["in all", `${sizeOf(entries)} of ${describeSize(settings.local_cache_max_bytes)}`]
          yield* printLines(columns([["folder", yield* entriesFolder], ...kinds, total]))
        })
    }),
  "cache clean": () => command("cache clean", { summary: "Empty the cache on local disk", run: () => emptyLocal })
}
