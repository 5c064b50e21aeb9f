// What shares a package's folder with one variant's payload, and so must outlast any change to that variant.
import * as Effect from "effect/Effect"
import { definitionNamesOf } from "../../../domain/package/layout.ts"
import { baseOfJournal, INCLUDES, isBookkeeping, versionUnderWay } from "../../../domain/package/ownership.ts"
import { type Package, subpathOf, variantsOf } from "../../../domain/package/package.ts"
import { baseOf, familyOf, type PackagePlace } from "../../../domain/package/place.ts"
import { isRemote } from "../../../domain/remote/address.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { isVersion, versionOf } from "../../../domain/version/version.ts"
import type { Site } from "../../site/site.ts"
import { entriesIn, namesIn } from "../../support/files/files.ts"
import { readJournal } from "../../support/files/journal.ts"
import { isOccupied } from "./packagePlace.ts"

/** The roots of a package's variants, relative to its base. */
export const subpathsOf = (pkg: Package | undefined) =>
  pkg
    ? Effect.map(variantsOf(pkg), (all) => (all.length > 0 ? all.map((each) => subpathOf(pkg, each)) : [""]))
    : Effect.succeed([])

export const journalsOf = (place: PackagePlace) => {
  if (isRemote(place.location)) return Effect.succeed([])
  const beside = parentFolder(baseOf(place))
  return Effect.map(namesIn(beside), (names) =>
    names.filter((name) => baseOfJournal(name) === baseName(baseOf(place))).map((name) => joinPath(beside, name))
  )
}

/** The roots that some command is filling, which the definition may not list yet. */
export const subpathsUnderWay = (place: PackagePlace) =>
  Effect.gen(function* () {
    const records = yield* Effect.forEach(yield* journalsOf(place), readJournal)
    return records.flatMap((record) => record?.about.subpath ?? [])
  })

/** For a package with no version: the versions and markers that its base, the family's folder, holds besides. */
export const familyEntriesOf = (site: Site, place: PackagePlace) =>
  Effect.gen(function* () {
    if (place.version.text !== "" || isRemote(place.location)) return []
    const entries = yield* entriesIn(familyOf(place))
    const names = entries.map(({ name }) => name)
    const folders = entries.filter(({ name, kind }) => kind !== "file" && isVersion(name)).map(({ name }) => name)
    const versions = yield* Effect.filter(folders, (name) => isOccupied(site, { ...place, version: versionOf(name) }))
    return [...versions, ...names.flatMap((name) => versionUnderWay(name) ?? []), ...names.filter(isBookkeeping)]
  })

/** The entries of a base that describe the package as a whole. */
export const sharedEntriesOf = ({ settings }: Site, hasVariants: boolean): Array<string> => [
  ...definitionNamesOf(settings),
  INCLUDES,
  ...(hasVariants && settings.variant_shortlinks_dirname ? [settings.variant_shortlinks_dirname] : [])
]
