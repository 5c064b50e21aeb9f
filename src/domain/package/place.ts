import { joinPath } from "../text/path.ts"
import { type Version, versionOf } from "../version/version.ts"
import type { Portable } from "./portable.ts"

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

export const baseOf = (place: PackagePlace): string =>
  place.version.text === "" ? familyOf(place) : joinPath(familyOf(place), place.version.text)

export const rootOf = (place: PackagePlace, subpath: string): string =>
  subpath ? joinPath(baseOf(place), subpath) : baseOf(place)

export const markerOf = (place: PackagePlace, kind: "building" | "ignore"): string =>
  joinPath(familyOf(place), `.${kind}${place.version.text}`)
