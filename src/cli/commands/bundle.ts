import * as Effect from "effect/Effect"
import { makeBundle } from "../../workflows/publishing/bundle/bundle.ts"
import { loadContext } from "../../workflows/resolving/context/savedContext.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { atMostOne, type CommandSpec, command, option } from "../syntax/command.ts"

export const bundleCommand = (): CommandSpec =>
  command({
    summary: "Copy a saved context and its packages into a folder that can be moved",
    usage: "FILE DIR",
    words: { least: 2, most: 2 },
    options: {
      skipNonRelocatable: option(
        "flag",
        "-s --skip-non-relocatable",
        "Use packages that cannot be relocated where they are"
      ),
      force: option("flag", "-f --force", "Copy those too"),
      noLibPatch: option("flag", "-n --no-lib-patch", "Leave the search paths of programs and libraries as they are")
    },
    run: ({ options, words: [file = "", folder = ""] }) =>
      Effect.gen(function* () {
        yield* atMostOne({ "--skip-non-relocatable": options.skipNonRelocatable, "--force": options.force })
        const site = yield* loadSite
        yield* makeBundle(site, yield* loadContext(site, file), folder, options)
      })
  })
