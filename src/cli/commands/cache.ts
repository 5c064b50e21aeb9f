import * as Effect from "effect/Effect"
import { printLines } from "../../services/Output.ts"
import { describeLocal } from "../../workflows/resolving/cache/describeLocal.ts"
import { emptyLocal } from "../../workflows/resolving/cache/localCache.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { type Commands, command } from "../syntax/command.ts"

export const CACHE_COMMANDS: Commands = {
  "cache info": () =>
    command("cache info", {
      summary: "Show the contents of the local cache of resolves and definitions",
      examples: [["reeve cache info", "See where the cache is and how large it is"]],
      run: () => loadSite.pipe(Effect.flatMap(describeLocal), Effect.flatMap(printLines))
    }),
  "cache clean": () =>
    command("cache clean", {
      summary: "Empty the local cache of resolves and definitions",
      examples: [["reeve cache clean", "Free its disk space"]],
      run: () => emptyLocal
    })
}
