// Whether a package works from another folder, and whether it may be cached.
import * as Effect from "effect/Effect"
import { ownValue } from "../../../domain/collections/records.ts"
import { NO_CONTEXT } from "../../../domain/context/context.ts"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import type { Variant } from "../../../domain/package/package.ts"
import { attributeOf } from "../../site/python/attributeOf.ts"
import type { Services, Site } from "../../site/site.ts"
import { readableLocationOf } from "./location.ts"

/** The package's own word comes first, then the settings by repository, by package, and for all. */
const propertyOf = (
  site: Site,
  variant: Variant,
  property: "cachable" | "relocatable"
): Effect.Effect<boolean | null, InvalidFile, Services> =>
  Effect.gen(function* () {
    const { settings, system } = site
    const { name, location } = variant.package
    const own = yield* attributeOf(site, { settings, system }, NO_CONTEXT, variant, property)
    const repositories = Object.entries(settings[`default_${property}_per_repository`] ?? {})
    const [byRepository] = yield* Effect.filter(repositories, ([path]) =>
      Effect.map(readableLocationOf(site, path), (real) => real === location)
    )
    const value =
      own ??
      byRepository?.[1] ??
      ownValue(settings[`default_${property}_per_package`] ?? {}, name) ??
      settings[`default_${property}`]
    return value === null ? null : Boolean(value)
  })

export const isRelocatable = (site: Site, variant: Variant): Effect.Effect<boolean, InvalidFile, Services> =>
  Effect.map(propertyOf(site, variant, "relocatable"), Boolean)

export const isCachable = (site: Site, variant: Variant): Effect.Effect<boolean, InvalidFile, Services> =>
  Effect.flatMap(propertyOf(site, variant, "cachable"), (cachable) =>
    cachable === null ? isRelocatable(site, variant) : Effect.succeed(cachable)
  )
