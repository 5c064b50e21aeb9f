import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { type SummaryView, summarise } from "../../../domain/context/summary.ts"
import { Fs } from "../../../services/Fs.ts"
import type { Host } from "../../../services/Host.ts"
import { painterFor } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"

/** The tables of `summarise`, with the roots checked on disk. */
export const describeResolve = (
  site: Site,
  context: Context,
  view: SummaryView = {}
): Effect.Effect<string, never, Fs | Host> =>
  Effect.gen(function* () {
    const roots = context.variants.flatMap(({ root }) => root ?? [])
    const stats = yield* (yield* Fs).statAll(roots)
    const missingRoots = new Set(roots.filter((_, i) => !stats[i]))
    return summarise(context, {
      localRepository: site.localRepository,
      missingRoots,
      paint: yield* painterFor(site.settings, "stdout"),
      ...view
    })
  })
