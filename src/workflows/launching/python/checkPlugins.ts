import * as Effect from "effect/Effect"
import type { Finding } from "../../../domain/config/review.ts"
import type { Site } from "../../site/site.ts"
import { findPlugins } from "./pluginHost.ts"

const HOSTED = ["command", "release_hook", "build_system"]
const OTHERS = ["shell", "release_vcs", "package_repository", "build_process"]

/** Adds the plug-ins that cannot run to `findings`, and drops those that are only the settings of one that can. */
export const withPluginFindings = (
  site: Site,
  findings: ReadonlyArray<Finding>,
  isCommand: (name: string) => boolean
) =>
  Effect.gen(function* () {
    const plugins = yield* findPlugins(site, [...HOSTED, ...OTHERS], true)
    const keys = plugins.map(({ kind, name }) => `plugins.${kind}.${name}`)
    const added = plugins.flatMap(({ kind, name, place, fault }): Array<Finding> => {
      const about = { place, key: `${kind} plug-in` }
      if (kind === "command" && isCommand(name))
        return [{ ...about, kind: "no effect", note: `No effect: reeve has a command called ${name}.` }]
      if (!fault) return []
      return [
        HOSTED.includes(kind)
          ? { ...about, kind: "broken", note: fault }
          : { ...about, kind: "no effect", note: `No effect: ${fault}.` }
      ]
    })
    const isOfPlugin = (key: string) => keys.some((each) => `${each}.`.startsWith(`${key}.`))
    return [...findings.filter(({ key }) => !isOfPlugin(key)), ...added]
  })
