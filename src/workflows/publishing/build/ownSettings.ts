import * as Effect from "effect/Effect"
import { reviewKeys } from "../../../domain/config/review.ts"
import { entriesOf } from "../../../domain/python/value.ts"
import { warn } from "../../site/messages.ts"
import type { DeveloperPackage } from "./source.ts"

/** A mistyped `release_packages_path` in a package's `config` would send its release to the site's repository. */
export const warnOfUnknownSettings = ({ site, definition, portable }: DeveloperPackage) =>
  Effect.forEach(
    reviewKeys({ ...definition, attributes: Object.fromEntries(entriesOf(portable.data.config) ?? []) }),
    ({ place, key, note }) => warn(site.settings, `${place}: config.${key}: ${note}`),
    { discard: true }
  )
