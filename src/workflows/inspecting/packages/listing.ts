// Listings for the API. They run no Python and fail for no broken definition: what the native reader does not take
// comes as an outline, to be read if it is wanted.
import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { LARGEST_FILE } from "../../../domain/errors/limits.ts"
import { type Definition, unreadDefinition } from "../../../domain/package/definition.ts"
import { type Package, packageUri } from "../../../domain/package/package.ts"
import { isFamilyName } from "../../../domain/requirement/requirement.ts"
import { baseName, parentFolder } from "../../../domain/text/path.ts"
import { compareText } from "../../../domain/text/words.ts"
import { compareVersions, type Version } from "../../../domain/version/version.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { readableLocationOf } from "../../resolving/repository/location.ts"
import { Repositories } from "../../resolving/repository/Repositories.ts"
import { PLAIN_READER, type Reader } from "../../resolving/repository/reader.ts"
import { isMisread, readingsOfBase, readingsWithRepository } from "../../resolving/repository/variantOfUri.ts"
import { plainDefinition } from "../../site/python/readDefinitions.ts"
import type { Site } from "../../site/site.ts"

const locationsOf = (site: Site, paths: ReadonlyArray<string>) =>
  Effect.forEach(paths, (path) => readableLocationOf(site, path))

const glanceAt = (file: string, text: string | FsError | undefined): Definition | undefined => {
  if (text === undefined) return undefined
  return (typeof text === "string" && plainDefinition(file, text)) || unreadDefinition(file)
}

export const GLANCING_READER: Reader = {
  ...PLAIN_READER,
  glances: true,
  readDefinitions: (scope, members, need) => {
    if (need !== "outline") return PLAIN_READER.readDefinitions(scope, members, need)
    const files = members.map(({ path }) => path)
    return Effect.flatMap(Fs, (fs) => fs.readTexts(files, LARGEST_FILE)).pipe(
      Effect.map((texts) => files.map((file, i) => glanceAt(file, texts[i])))
    )
  }
}

export interface Selection {
  readonly accepts: (version: Version) => boolean
  readonly latestOnly?: boolean
  readonly withIgnored?: boolean
}

/** Lowest first. */
export const listPackages = (site: Site, paths: ReadonlyArray<string>, name: string, selection: Selection) =>
  Effect.gen(function* () {
    const { accepts, latestOnly = false, withIgnored = false } = selection
    const repositories = yield* Repositories.open(site, paths, { reader: GLANCING_READER, withIgnored })
    const [versions = []] = yield* Effect.all(yield* repositories.list([name]))
    const wanted = versions
      .filter(accepts)
      .sort(compareVersions)
      .map((version) => ({ name, version }))
    const found: Array<Package> = []
    while (wanted.length > 0 && found.length === 0)
      for (const pkg of yield* repositories.load(wanted.splice(latestOnly ? -1 : 0), "outline")) {
        if (pkg instanceof InvalidFile) return yield* pkg
        if (pkg) found.push(pkg)
      }
    return found
  })

/** Each family of each repository, or only those called `only`. */
export const listFamilyPlaces = (site: Site, paths: ReadonlyArray<string>, only?: string) =>
  Effect.gen(function* () {
    const found: Array<{ location: string; name: string }> = []
    const locations = yield* locationsOf(site, paths)
    for (const location of new Set(locations)) {
      const repositories = yield* Repositories.open(site, [paths[locations.indexOf(location)] as string])
      const names = repositories.familyNames().filter((name) => (only ?? name) === name)
      for (const name of (yield* repositories.realFamilies(names)).sort(compareText)) found.push({ location, name })
    }
    return found
  })

/** From `REPOSITORY/NAME/VERSION/package.py`, the same with no version, or `REPOSITORY/NAME.py<VERSION>`. */
export const packageOfUri = (site: Site, uri: string, within: ReadonlyArray<string> | undefined) =>
  Effect.gen(function* () {
    const [, family, combined = ""] = /^(.+)\.(?:py|yaml)<(.*)>$/s.exec(uri) ?? []
    const written = family ? [{ family, version: combined }] : readingsOfBase(parentFolder(uri))
    const readings = yield* readingsWithRepository(site, written)
    const allowed = within && (yield* locationsOf(site, within))
    const found: Array<Package> = []
    for (const { family, version } of readings.filter(({ family }) => isFamilyName(baseName(family)))) {
      const location = yield* readableLocationOf(site, parentFolder(family))
      if (allowed && !allowed.includes(location)) continue
      const selection = { accepts: ({ text }: Version) => text === version, withIgnored: true }
      const packages = yield* listPackages(site, [location], baseName(family), selection)
      found.push(...packages.filter((pkg) => baseName(packageUri(pkg)) === baseName(uri)))
    }
    if (found.length < 2) return found[0]
    // A name can look like a version, so the search path or the definition has to tell which reading is meant.
    const searched = yield* locationsOf(site, site.settings.packages_path)
    return found.find(({ location }) => searched.includes(location)) ?? found.find((pkg) => !isMisread(pkg))
  })
