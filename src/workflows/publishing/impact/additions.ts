// What `impact --add` means. Each addition is a repository in front of the search path; a source's is in memory.
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { type MemoryRepository, memoryRepositories } from "../../../domain/package/inMemory.ts"
import { definitionPathsIn } from "../../../domain/package/layout.ts"
import { MEMORY } from "../../../domain/package/package.ts"
import { type PackagePlace, placeFor } from "../../../domain/package/place.ts"
import { isRemote } from "../../../domain/remote/address.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { placesOfFamily } from "../../inspecting/impact/removals.ts"
import { sortedVersions } from "../../inspecting/packages/packages.ts"
import { readableLocationOf } from "../../resolving/repository/location.ts"
import { Repositories } from "../../resolving/repository/Repositories.ts"
import { currentSeconds } from "../../site/machine/clock.ts"
import { withSettings } from "../../site/settings/unread.ts"
import type { Site } from "../../site/site.ts"
import { exists, statsOf, userPath } from "../../support/files/files.ts"
import { asInstalled, loadDeveloperPackage } from "../build/source.ts"
import { asReleased } from "../guard/asReleased.ts"

export interface Addition {
  /** The package, or the repository. */
  readonly title: string
  /** What joins the search path: one repository, or none. */
  readonly paths: ReadonlyArray<string>
  readonly names: ReadonlyArray<string>
  readonly memory?: Readonly<Record<string, MemoryRepository>>
  readonly notes: ReadonlyArray<string>
}

interface Around {
  readonly paths: ReadonlyArray<string>
  readonly removed: ReadonlyArray<PackagePlace>
}

const fromRepository = (site: Site, path: string, { paths }: Around) =>
  Effect.gen(function* () {
    const repositories = yield* Repositories.open(site, [path])
    const title = repositories.locations[0] as string
    if ((yield* Effect.forEach(paths, (each) => readableLocationOf(site, each))).includes(title))
      return { title, paths: [], names: [], notes: [`${title} is in the search path already, and keeps its place`] }
    const names = repositories.familyNames()
    // Of a remote repository, this would fetch every family.
    const isEmpty = !isRemote(path) && (yield* sortedVersions(repositories, names)).flat().length === 0
    if (!isEmpty) return { title, paths: [path], names, notes: [] }
    return yield* new Refusal({
      code: "wrong-folder",
      problem: `${title} has no package.py or package.yaml, and is not a repository with packages`,
      hint: "give a package's source folder, or a repository"
    })
  })

const fromSource = (site: Site, folder: string, { paths, removed }: Around) =>
  Effect.gen(function* () {
    const source = yield* loadDeveloperPackage(withSettings(site, { packages_path: paths }), folder)
    const portable = asInstalled(source.portable)
    const place = placeFor(yield* readableLocationOf(site, source.site.settings.release_packages_path), portable)
    const { name, version } = place
    const title = qualifiedName(name, version)
    const isIt = (other: PackagePlace) => other.name === name && other.version.key === version.key
    const copies = (yield* Effect.forEach(paths, (path) => placesOfFamily(site, path, name)))
      .flat()
      .filter((copy) => isIt(copy) && !removed.some((gone) => isIt(gone) && gone.location === copy.location))
    const joins = copies.some(({ location }) => location === place.location)
    const joined = joins ? yield* asReleased(site, place, portable) : undefined
    const tried = joined ?? { ...portable, data: { ...portable.data, timestamp: yield* currentSeconds } }
    const notes = copies.map(({ location }) =>
      joined && location === place.location
        ? `${title} is in ${location} already, and gains the new variants`
        : `${title} is in ${location} already. The source is tried in its place, though a release would not replace it`
    )
    const path = MEMORY + folder
    const memory = memoryRepositories({ [path]: { [name]: { [version.text]: tried } } })
    return { title, paths: [path], names: [name], memory, notes }
  })

/** In the order given. Wildcards in a source see the repositories that are added too. */
export const additionsOf = (site: Site, words: ReadonlyArray<string>, around: Around) =>
  Effect.gen(function* () {
    const paths = yield* Effect.forEach(words, (word) => (isRemote(word) ? Effect.succeed(word) : userPath(word)))
    const repositories = new Map<string, Addition>()
    for (const path of paths) {
      if (!isRemote(path) && !(yield* exists(path)))
        return yield* new Refusal({
          code: "path-not-found",
          problem: `${path} does not exist`,
          hint: "give a package's source folder, or a repository"
        })
      const isSource = !isRemote(path) && (yield* statsOf(definitionPathsIn(site.settings, path))).some(Boolean)
      if (!isSource) repositories.set(path, yield* fromRepository(site, path, around))
    }
    const withAdded = {
      ...around,
      paths: [...[...repositories.values()].flatMap((each) => each.paths), ...around.paths]
    }
    const additions: Array<Addition> = []
    for (const path of new Set(paths))
      additions.push(repositories.get(path) ?? (yield* fromSource(site, path, withAdded)))
    return additions
  })
