import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { definitionPathsIn } from "../../../domain/package/layout.ts"
import { packageAt } from "../../../domain/package/package.ts"
import type { Portable } from "../../../domain/package/portable.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { type Version, versionOf } from "../../../domain/version/version.ts"
import { readDefinitions } from "../../site/python/readDefinitions.ts"
import type { Site } from "../../site/site.ts"
import { statsOf } from "../../support/files/files.ts"

/** Where a package is, or is to be. */
export interface PackagePlace {
  readonly location: string
  readonly name: string
  readonly version: Version
}

export const placeFor = (location: string, { data }: Portable): PackagePlace => ({
  location,
  name: String(data.name),
  version: versionOf(String(data.version ?? ""))
})

export const familyOf = ({ location, name }: PackagePlace): string => joinPath(location, name)

export const baseOf = (slot: PackagePlace): string =>
  slot.version.text === "" ? familyOf(slot) : joinPath(familyOf(slot), slot.version.text)

export const rootOf = (slot: PackagePlace, subpath: string): string =>
  subpath ? joinPath(baseOf(slot), subpath) : baseOf(slot)

export const markerOf = (slot: PackagePlace, kind: "building" | "ignore"): string =>
  joinPath(familyOf(slot), `.${kind}${slot.version.text}`)

export const isOccupied = (site: Site, slot: PackagePlace) =>
  Effect.map(statsOf(definitionPathsIn(site.settings, baseOf(slot))), (stats) => stats.some(Boolean))

/** As it is on disk now, whether or not it is ignored. */
export const installedIn = (site: Site, slot: PackagePlace) =>
  Effect.gen(function* () {
    const base = baseOf(slot)
    const definition = (yield* readDefinitions(site, definitionPathsIn(site.settings, base))).find(Boolean)
    if (definition instanceof InvalidFile) return yield* definition
    return definition && packageAt(slot, base, definition)
  })
