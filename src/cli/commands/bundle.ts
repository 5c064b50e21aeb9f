import * as Effect from "effect/Effect"
import { makeBundle } from "../../workflows/publishing/bundle/bundle.ts"
import { loadContext } from "../../workflows/resolving/context/savedContext.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne } from "../syntax/usage.ts"

export const bundleCommand = (): ReeveCommand =>
  rezCommand("bundle", {
    summary: "Copy a saved context and its packages into a relocatable directory",
    examples: [
      ["reeve bundle shot.rxt shot-bundle", "Make a bundle, to enter with reeve env -i shot-bundle/context.rxt"]
    ],
    usage: "FILE DIR",
    args: { file: argument.required, folder: argument.required },
    options: {
      skipNonRelocatable: option.flag(
        "-s --skip-non-relocatable",
        "Leave non-relocatable packages out, and refer to them where they are"
      ),
      force: option.flag("-f --force", "Copy non-relocatable packages too"),
      noLibPatch: option.flag("-n --no-lib-patch", "Do not patch the library search paths (rpaths) of binaries")
    },
    run: ({ options, args: { file, folder } }) =>
      Effect.gen(function* () {
        yield* atMostOne({ "--skip-non-relocatable": options.skipNonRelocatable, "--force": options.force })
        const site = yield* loadSite
        yield* makeBundle(site, yield* loadContext(site, file), folder, options)
      })
  })
