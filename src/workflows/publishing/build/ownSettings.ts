import * as Effect from "effect/Effect"
import { reviewKeys } from "../../../domain/config/review.ts"
import type { Settings } from "../../../domain/config/table.ts"
import { type Attributes, entriesOf } from "../../../domain/python/value.ts"
import { warn } from "../../site/messages.ts"
import type { DeveloperPackage } from "./source.ts"

const isOfPlugin = ({ release_hooks, plugin_path }: Settings, { build_system }: Attributes, key: string): boolean =>
  release_hooks.some((name) => key === `plugins.release_hook.${name}`) ||
  key === `plugins.build_system.${build_system}` ||
  (plugin_path.length > 0 && /^plugins\.build_system\.[^.]+$/.test(key))

/** A mistyped `release_packages_path` in a package's `config` would send its release to the site's repository. */
export const warnOfUnknownSettings = ({ site, definition, portable }: DeveloperPackage) =>
  Effect.forEach(
    reviewKeys({ ...definition, attributes: Object.fromEntries(entriesOf(portable.data.config) ?? []) }).filter(
      ({ key }) => !isOfPlugin(site.settings, portable.data, key)
    ),
    ({ place, key, note }) => warn(site.settings, `${place}: config.${key}: ${note}`),
    { discard: true }
  )
