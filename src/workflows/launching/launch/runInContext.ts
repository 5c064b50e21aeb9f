// Running something in a context, and waiting for it.
import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { withChanges } from "../../../domain/text/expand.ts"
import { Process } from "../../../services/Process.ts"
import { temporaryFolder } from "../../site/machine/contextFolders.ts"
import type { Site } from "../../site/site.ts"
import { type LaunchOptions, prepareLaunch } from "./launch.ts"

/** On the caller's terminal. Gives the status. */
export const runInContext = (site: Site, context: Context, options: LaunchOptions, folder?: string) =>
  Effect.gen(function* () {
    const { argv, environ } = yield* prepareLaunch(yield* temporaryFolder(site), site, context, options)
    return (yield* (yield* Process).run(argv, {
      environment: withChanges(site.environment, environ),
      folder,
      output: "terminal"
    })).status
  }).pipe(Effect.scoped)
