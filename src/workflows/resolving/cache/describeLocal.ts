import * as Effect from "effect/Effect"
import { describeSize } from "../../../domain/text/amounts.ts"
import { columns } from "../../../domain/text/words.ts"
import type { Site } from "../../site/site.ts"
import { entriesFolder, localEntries } from "./localCache.ts"

const KINDS = { resolves: "-resolve-", listings: "-listdir-", definitions: "-package_file-" }

/** The folder of the cache on local disk, and how much it holds of each kind. */
export const describeLocal = ({ settings }: Site) =>
  Effect.gen(function* () {
    const entries = yield* localEntries
    const sizeOf = (some: typeof entries) => describeSize(some.reduce((sum, { size }) => sum + size, 0))
    const kinds = Object.entries(KINDS).map(([name, mark]) => {
      const some = entries.filter(({ path }) => path.slice(path.lastIndexOf("/")).includes(mark))
      return [name, `${some.length} ${some.length === 1 ? "entry" : "entries"}, ${sizeOf(some)}`]
    })
    const total = ["in all", `${sizeOf(entries)} of ${describeSize(settings.local_cache_max_bytes)}`]
    return columns([["folder", yield* entriesFolder], ...kinds, total])
  })
