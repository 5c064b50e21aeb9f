import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { ownValue } from "../../../domain/collections/records.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import type { MemoryRepository } from "../../../domain/package/inMemory.ts"
import {
  combinedPackages,
  DEFINITION_EXTENSIONS,
  type LayoutRules,
  versionsInFolder
} from "../../../domain/package/layout.ts"
import { baseOfJournal } from "../../../domain/package/ownership.ts"
import type { Package } from "../../../domain/package/package.ts"
import type { PackagePlace } from "../../../domain/package/place.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { isVersion, type Version, versionOf } from "../../../domain/version/version.ts"
import { FsError } from "../../../services/Fs.ts"
import type { QueryScope } from "../../site/python/answerQuery.ts"
import { unreadable } from "../../site/python/readDefinitions.ts"
import type { Services } from "../../site/site.ts"
import type { Remote } from "../remote/Remote.ts"
import { placesInShard, type RemotePlace } from "../remote/remotePackages.ts"
import type { Reader } from "./reader.ts"

export interface Repository {
  readonly location: string
  readonly entries: ReadonlySet<string>
  readonly isAbsent?: boolean
  /** For one in the caller's memory. */
  readonly held?: MemoryRepository
  readonly remote?: Remote
}

/** A folder that may hold a definition. */
export interface FolderPlace {
  readonly version: Version
  readonly location: string
  readonly base: string
}

/** A package of a combined file has been read already. */
export type VersionPlace = FolderPlace | RemotePlace | Package

export const isFolderPlace = (place: VersionPlace): place is FolderPlace => !("definition" in place || "line" in place)

/** For each version's key, its places in the order of the search path. */
export type FamilyPlaces = Either.Either<ReadonlyMap<string, ReadonlyArray<VersionPlace>>, InvalidFile>

/** Gives what a repository is supposed to have of a family. `entries` are those of the family's folder. */
export type Amend = (
  family: { readonly location: string; readonly name: string; readonly entries: ReadonlyArray<string> | undefined },
  listed: ReadonlyArray<VersionPlace>,
  rules: LayoutRules
) => ReadonlyArray<VersionPlace>

export interface Reading extends LayoutRules {
  readonly amend: Amend | undefined
  readonly scope: QueryScope
  readonly reader: Reader
  readonly diskOrder: boolean
  /** Receives the packages that have the journal of a change. */
  readonly changing: Array<PackagePlace>
}

const readCombined = ({ location, entries }: Repository, name: string, rules: Reading) =>
  Effect.gen(function* () {
    const file = DEFINITION_EXTENSIONS.map((extension) => `${name}.${extension}`).find((each) => entries.has(each))
    const [definition] = file
      ? yield* rules.reader.readDefinitions(
          rules.scope,
          [{ location, family: name, path: joinPath(location, file) }],
          "family"
        )
      : []
    if (definition instanceof InvalidFile) return definition
    return definition ? Either.merge(combinedPackages(name, location, definition, rules)) : []
  })

const placesInFolder = (location: string, name: string, entries: ReadonlyArray<string>, rules: Reading) => {
  const folder = joinPath(location, name)
  for (const entry of entries) {
    const text = baseOfJournal(entry)
    if (text && isVersion(text)) rules.changing.push({ location, name, version: versionOf(text) })
  }
  return versionsInFolder(entries, rules).map((version) => ({
    version,
    location,
    base: version.text === "" ? folder : `${folder}/${version.text}`
  }))
}

/** Finds where each family's versions may be, without reading them. */
export const listFamilies = (
  repositories: ReadonlyArray<Repository>,
  names: ReadonlyArray<string>,
  rules: Reading
): Effect.Effect<Array<FamilyPlaces>, never, Services> =>
  Effect.gen(function* () {
    const folders = names.flatMap((name) =>
      repositories
        .filter(({ entries, held, remote }) => !held && !remote && entries.has(name))
        .map(({ location }) => ({ location, family: name, path: joinPath(location, name) }))
    )
    const listings = (yield* rules.reader.listFolders(folders, rules)).values()
    const remotes = repositories.flatMap(({ remote }) => remote ?? [])
    if (remotes.length > 0)
      yield* Effect.forEach(remotes, (remote) => remote.fetch(names), { concurrency: "unbounded" })
    const results: Array<FamilyPlaces> = []
    for (const name of names) {
      const byVersion = new Map<string, Array<VersionPlace>>()
      let fault: InvalidFile | undefined
      for (const repository of repositories) {
        const { location, entries, held, remote } = repository
        const listing = !held && !remote && entries.has(name) ? listings.next().value : undefined
        let places: ReadonlyArray<VersionPlace> | InvalidFile
        if (held) places = Either.merge(ownValue(held, name)?.() ?? Either.right([]))
        else if (remote) places = placesInShard(remote.address, name, remote.shardOf(name) ?? [], rules)
        else if (listing instanceof FsError) places = unreadable(listing)
        else if (listing) places = placesInFolder(location, name, listing, rules)
        else places = yield* readCombined(repository, name, rules)
        if (places instanceof InvalidFile) fault ??= places
        else {
          const inFolder = listing as ReadonlyArray<string> | undefined
          for (const place of rules.amend?.({ location, name, entries: inFolder }, places, rules) ?? places) {
            const earlier = byVersion.get(place.version.key)
            if (earlier) earlier.push(place)
            else byVersion.set(place.version.key, [place])
          }
        }
      }
      results.push(fault ? Either.left(fault) : Either.right(byVersion))
    }
    return results
  })
