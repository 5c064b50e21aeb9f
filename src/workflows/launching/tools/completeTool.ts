import * as Effect from "effect/Effect"
import type { Patch } from "../../../domain/context/patch.ts"
import { isOwnToProcess } from "../../../domain/engine/served.ts"
import { expandHome } from "../../../domain/text/expand.ts"
import { compareText } from "../../../domain/text/words.ts"
import { Host } from "../../../services/Host.ts"
import { obtainContext, patchContext } from "../../resolving/context/obtainContext.ts"
import type { ResolveOptions } from "../../resolving/resolve/inputs.ts"
import { withSettings } from "../../site/settings/unread.ts"
import type { Site } from "../../site/site.ts"
import { toolsOf } from "./tools.ts"

/** A person is waiting at the prompt. */
const MOST_SECONDS = 3

/** The tools of the context that a launch would enter. None if the resolve fails. */
export const completeTool = (
  trackedSite: Site,
  { input, patch }: { readonly input: string | undefined; readonly patch: Patch | undefined },
  given: ResolveOptions
) =>
  Effect.gen(function* () {
    if (input === "-" || isOwnToProcess(input ?? "")) return []
    // A press of Tab is not a use of the packages, so the site's broker must not hear of it.
    const site = withSettings(trackedSite, { context_tracking_host: "" })
    // The shell has not expanded the line yet.
    const file = input && expandHome(input, (yield* Host).homeOf)
    const options = { ...given, verbosity: 0, stats: false, timeLimit: MOST_SECONDS }
    const { context } = yield* patch ? patchContext(site, file, patch, options) : obtainContext(site, file, options)
    return (yield* toolsOf(site, context)).map(({ tool }) => tool).sort(compareText)
  })
