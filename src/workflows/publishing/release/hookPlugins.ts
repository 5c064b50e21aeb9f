// Release hooks that are a site's plug-ins.
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { Schema } from "../../../domain/schema/schema.ts"
import { listed, quoted } from "../../../domain/text/words.ts"
import { askHost, findPlugins } from "../../launching/python/pluginHost.ts"
import { debug, warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"

const BUILT_IN = ["command", "emailer", "amqp"]

export interface HookPlugins {
  /** Those of `release_hooks` that are plug-ins. One may take the name of a built-in hook. */
  readonly names: ReadonlyArray<string>
  readonly folder: string
  /** The keywords of each event. */
  readonly facts: Readonly<Record<string, unknown>>
}

/** Refuses a hook that does not exist or does not load, since it may be there to stop releases. */
export const findHookPlugins = (site: Site) =>
  Effect.gen(function* () {
    const { release_hooks: hooks, plugin_path } = site.settings
    const mayBePlugin = hooks.some((name) => plugin_path.length > 0 || !BUILT_IN.includes(name))
    const plugins = mayBePlugin ? yield* findPlugins(site, ["release_hook"], true) : []
    const known = [...new Set([...BUILT_IN, ...plugins.map(({ name }) => name)])]
    const unknown = hooks.find((name) => !known.includes(name))
    if (unknown)
      return yield* new Refusal({
        code: "name-not-found",
        problem: `there is no release hook ${quoted(unknown)}`,
        hint: `release_hooks may have ${listed(known)}`
      })
    const used = plugins.filter(({ name }) => hooks.includes(name))
    const problem = used.find(({ fault }) => fault)?.fault
    if (problem)
      return yield* new Refusal({
        code: "release-cancelled",
        problem,
        hint: "correct it, or take it out of release_hooks"
      })
    return used.map(({ name }) => name)
  })

export const runHookPlugin = (
  site: Site,
  { folder, facts }: HookPlugins,
  name: string,
  event: "pre_build" | "pre_release" | "post_release"
) =>
  Effect.gen(function* () {
    yield* debug(site.settings, "debug_package_release", `running ${event} of the ${name} hook`)
    const raised = yield* askHost(
      site,
      `${event} of the ${name} hook`,
      { op: "hook", name, event, folder, facts },
      Schema.NullOr(Schema.Struct({ cancels: Schema.Boolean, problem: Schema.String }))
    )
    if (!raised) return
    if (!raised.cancels || event === "post_release")
      return yield* warn(site.settings, `the ${name} hook failed: ${raised.problem}`)
    return yield* new Refusal({
      code: "release-cancelled",
      problem: `the ${name} hook cancelled the release: ${raised.problem}`,
      hint: "nothing was released"
    })
  })
