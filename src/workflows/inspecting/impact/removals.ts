// What `impact --remove` means.
import * as Effect from "effect/Effect"
import { InvalidText, Refusal } from "../../../domain/errors/errors.ts"
import type { PackagePlace } from "../../../domain/package/place.ts"
import { allows, isFamilyName, parseRequirement } from "../../../domain/requirement/requirement.ts"
import { baseName, parentFolder } from "../../../domain/text/path.ts"
import { compareVersions, isVersion, versionOf } from "../../../domain/version/version.ts"
import { locationOf } from "../../resolving/repository/location.ts"
import { isOccupied } from "../../resolving/repository/packagePlace.ts"
import { Repositories } from "../../resolving/repository/Repositories.ts"
import { readingsOfBase } from "../../resolving/repository/variantOfUri.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder } from "../../support/files/files.ts"
import { noSuchPackage } from "../packages/packages.ts"
import type { FoundContext } from "./savedContexts.ts"

/** Hidden versions too, since a saved context may hold one. */
export const placesOfFamily = (site: Site, path: string, name: string) =>
  Effect.gen(function* () {
    const repositories = yield* Repositories.open(site, [path], { withIgnored: true })
    const location = repositories.locations[0] as string
    const versions = (yield* repositories.versionsOf(name, [])).sort(compareVersions)
    return versions.map((version): PackagePlace => ({ location, name, version }))
  })

const copyIn = (site: Site, folder: string) =>
  Effect.gen(function* () {
    for (const { family, version } of readingsOfBase(yield* fromWorkingFolder(folder))) {
      const name = baseName(family)
      if (!isFamilyName(name) || !isVersion(version)) continue
      const place = { location: yield* locationOf(parentFolder(family)), name, version: versionOf(version) }
      if (yield* isOccupied(site, place)) return [place]
    }
    return yield* new Refusal({
      code: "package-not-found",
      problem: `${folder} is not the folder of an installed package`,
      hint: "give a folder like REPOSITORY/maya/2024.2, or a request like maya-2024"
    })
  })

/** Every copy in the search path. If it has none, those that the saved contexts have from their own search paths. */
const matching = (site: Site, text: string, paths: ReadonlyArray<string>, contexts: ReadonlyArray<FoundContext>) =>
  Effect.gen(function* () {
    const requirement = yield* parseRequirement(text)
    if (requirement.kind !== "needs")
      return yield* new InvalidText({
        kind: "package to remove",
        text,
        problem: "it cannot begin with ! or ~",
        hint: "write it like maya, maya-2024, maya==2024.2 or maya<2024"
      })
    const isMeant = ({ name, version }: PackagePlace) => name === requirement.name && allows(requirement, version)
    const listed = yield* Effect.forEach(paths, (path) => placesOfFamily(site, path, requirement.name))
    const inPath = listed.flat().filter(isMeant)
    if (inPath.length > 0) return inPath
    const held = contexts.flatMap(({ holds, isBundle, fault }) => (isBundle || fault ? [] : holds.filter(isMeant)))
    return held.length > 0 ? held : yield* noSuchPackage(yield* Repositories.open(site, paths), requirement.name, text)
  })

/** Each word is a request, or the folder of one copy. */
export const placesToRemove = (
  site: Site,
  words: ReadonlyArray<string>,
  paths: ReadonlyArray<string>,
  contexts: ReadonlyArray<FoundContext>
) =>
  Effect.gen(function* () {
    const places: Array<PackagePlace> = []
    for (const word of words)
      places.push(...(word.includes("/") ? yield* copyIn(site, word) : yield* matching(site, word, paths, contexts)))
    return places
  })
