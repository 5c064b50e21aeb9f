// A change that is only supposed. It is laid over what the repositories list, above every cache, so none can keep it.
import { versionsInFolder } from "../../../domain/package/layout.ts"
import { baseOf, type PackagePlace } from "../../../domain/package/place.ts"
import { type Amend, isFolderPlace, type VersionPlace } from "../../resolving/repository/listFamilies.ts"

export interface Edit extends PackagePlace {
  /** What takes that place. With nothing, the package is gone. */
  readonly holds?: VersionPlace | undefined
}

export const inItsFolder = (place: PackagePlace): VersionPlace => ({
  version: place.version,
  location: place.location,
  base: baseOf(place)
})

const isUnversioned = ({ version }: Pick<Edit, "version">): boolean => version.text === ""

/** In a family's folder, a package with no version hides the versions, and the folder hides a combined file. */
export const amending =
  (edits: ReadonlyArray<Edit>): Amend =>
  ({ location, name, entries }, listed, rules) => {
    const own = edits.filter((edit) => edit.name === name && edit.location === location)
    if (own.length === 0) return listed
    const uncovered = versionsInFolder(entries ?? [], { ...rules, allowUnversioned: false })
    const before =
      entries && own.some(isUnversioned) ? uncovered.map((version) => inItsFolder({ location, name, version })) : listed
    const kept = before.filter(({ version }) => !own.some((edit) => edit.version.key === version.key))
    const added = own.flatMap(({ holds }) => holds ?? [])
    if (added.length === 0) return kept
    const all = [...kept.filter(isFolderPlace), ...added]
    return rules.allowUnversioned && all.some(isUnversioned)
      ? all.filter(isUnversioned)
      : all.filter((place) => !isUnversioned(place))
  }
