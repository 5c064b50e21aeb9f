import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { definitionPathsIn } from "../../../domain/package/layout.ts"
import { packageAt } from "../../../domain/package/package.ts"
import { baseOf, type PackagePlace } from "../../../domain/package/place.ts"
import { readDefinitions } from "../../site/python/readDefinitions.ts"
import type { Site } from "../../site/site.ts"
import { statsOf } from "../../support/files/files.ts"

export const isOccupied = (site: Site, place: PackagePlace) =>
  Effect.map(statsOf(definitionPathsIn(site.settings, baseOf(place))), (stats) => stats.some(Boolean))

/** As it is on disk now, whether or not it is ignored. */
export const installedIn = (site: Site, place: PackagePlace) =>
  Effect.gen(function* () {
    const base = baseOf(place)
    const definition = (yield* readDefinitions(site, definitionPathsIn(site.settings, base))).find(Boolean)
    if (definition instanceof InvalidFile) return yield* definition
    return definition && packageAt(place, base, definition)
  })
