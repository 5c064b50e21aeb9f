// Looking packages up, outside any resolve.
import * as Effect from "effect/Effect"
import { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { Package } from "../../../domain/package/package.ts"
import { allows, parseRequirement, qualifiedName } from "../../../domain/requirement/requirement.ts"
import { nearestNames } from "../../../domain/text/nearest.ts"
import { listed } from "../../../domain/text/words.ts"
import { compareVersions, type Version } from "../../../domain/version/version.ts"
import { CachingReader } from "../../resolving/cache/CachingReader.ts"
import { Repositories } from "../../resolving/repository/Repositories.ts"
import { type ResolveOptions, searchPath } from "../../resolving/resolve/inputs.ts"
import type { Services, Site } from "../../site/site.ts"

export type Where = Pick<ResolveOptions, "paths" | "noLocal">

export const openRepositories = (site: Site, where: Where = {}): Effect.Effect<Repositories, InvalidFile, Services> =>
  Effect.flatMap(searchPath(site, where), (paths) => Repositories.open(site, paths))

/** For work that reads the outlines of many families, and so gains from the caches. */
export const withCachedRepositories = <A, E>(
  site: Site,
  where: Where,
  use: (repositories: Repositories) => Effect.Effect<A, E, Services>
) =>
  Effect.gen(function* () {
    const reader = yield* CachingReader.open(site)
    const result = yield* use(yield* Repositories.open(site, yield* searchPath(site, where), { reader }))
    yield* reader.save([])
    return result
  }).pipe(Effect.scoped)

/** Lowest first, for each name. A family that cannot be listed has none. */
export const sortedVersions = (
  repositories: Repositories,
  names: ReadonlyArray<string>
): Effect.Effect<Array<Array<Version>>, never, Services> =>
  Effect.andThen(
    repositories.list(names),
    Effect.map(repositories.definedVersions(names), (lists) => lists.map((list) => list.sort(compareVersions)))
  )

/** The highest version of each family, read. */
export const latestOfAll = (repositories: Repositories, need: "outline" | "whole") =>
  Effect.gen(function* () {
    const names = repositories.familyNames()
    const listings = yield* repositories.list(names)
    let pending = listings.flatMap((listing, i) =>
      listing._tag === "Right" ? [{ name: names[i] as string, versions: listing.right.toSorted(compareVersions) }] : []
    )
    const found: Array<Package | InvalidFile> = listings.flatMap((listing) =>
      listing._tag === "Left" ? [listing.left] : []
    )
    while (pending.length > 0) {
      pending = pending.filter(({ versions }) => versions.length > 0)
      const loaded = yield* repositories.load(
        pending.map(({ name, versions }) => ({ name, version: versions.pop() as Version })),
        need
      )
      found.push(...loaded.filter((pkg) => pkg !== undefined))
      pending = pending.filter((_, i) => !loaded[i])
    }
    return found
  })

export const noSuchPackage = (repositories: Repositories, name: string, request = name): Refusal => {
  const names = repositories.familyNames()
  const near = nearestNames(name, names)
  const otherwise = near.length > 0 ? `did you mean ${listed(near, "or")}?` : "check the name and the search path"
  return new Refusal({
    code: "package-not-found",
    problem: [`no package matches ${request}`, repositories.missingPaths].filter(Boolean).join(", and "),
    hint: names.includes(name) ? `reeve search ${name} lists its versions` : otherwise
  })
}

/** The versions that a request allows, highest first. There is at least one. */
export const matchingVersions = (repositories: Repositories, request: string) =>
  Effect.gen(function* () {
    const requirement = yield* parseRequirement(request)
    const { name } = requirement
    const versions = (yield* repositories.versionsOf(name, [])).filter((version) => allows(requirement, version))
    if (versions.length === 0) return yield* noSuchPackage(repositories, name, request)
    return versions
      .sort(compareVersions)
      .reverse()
      .map((version) => ({ name, version }))
  })

export const loadPackage = (repositories: Repositories, wanted: { readonly name: string; readonly version: Version }) =>
  Effect.flatMap(repositories.load([wanted]), ([pkg]): Effect.Effect<Package, InvalidFile | Refusal> => {
    if (!pkg) return noSuchPackage(repositories, wanted.name)
    return pkg instanceof InvalidFile ? pkg : Effect.succeed(pkg)
  })

export const latestPackage = (repositories: Repositories, request: string) =>
  Effect.flatMap(matchingVersions(repositories, request), ([latest]) =>
    loadPackage(repositories, latest as NonNullable<typeof latest>)
  )

/** The one package that a request means. */
export const onlyMatch = (site: Site, request: string, where: Where) =>
  Effect.gen(function* () {
    const repositories = yield* openRepositories(site, where)
    const all = yield* matchingVersions(repositories, request)
    const names = all.map(({ name, version }) => qualifiedName(name, version))
    const chosen = all.length === 1 ? all[0] : all[names.indexOf(request)]
    return chosen
      ? yield* loadPackage(repositories, chosen)
      : yield* new Refusal({
          code: "ambiguous",
          problem: `${request} could be ${listed(names.slice(0, 5), "or")}`,
          hint: "give one of these versions in full"
        })
  })
