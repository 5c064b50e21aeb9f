// Finds the packages to publish. What cannot be read is an error, since a version that seemed absent could be deleted.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import {
  DEFINITION_EXTENSIONS,
  definitionNamesOf,
  type LayoutRules,
  versionsInFolder
} from "../../../domain/package/layout.ts"
import { baseOfJournal, versionUnderWay } from "../../../domain/package/ownership.ts"
import { baseOf, familyOf, type PackagePlace } from "../../../domain/package/place.ts"
import { isRemote, withoutCredentials } from "../../../domain/remote/address.ts"
import { isFamilyName } from "../../../domain/requirement/requirement.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { isVersion, NO_VERSION, type Version, versionOf } from "../../../domain/version/version.ts"
import { TICK_MILLISECONDS } from "../../resolving/cache/Witness.ts"
import { isDefaultLocation, locationOf, writablePaths } from "../../resolving/repository/location.ts"
import { journalsOf } from "../../resolving/repository/neighbours.ts"
import { searchPath } from "../../resolving/resolve/inputs.ts"
import { say } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { namesIn, statOf, statsOf } from "../../support/files/files.ts"
import type { Work } from "./Destination.ts"

export interface Source {
  readonly location: string
  readonly entries: ReadonlySet<string>
}

/** A version's folder, and the name of the definition there. */
export interface Installed extends PackagePlace {
  readonly file: string
  readonly ignored: boolean
  /** An install has begun there, and has not ended. */
  readonly isUnderWay: boolean
  /** The change time of the family's folder when it was listed, if any later change must alter it. */
  readonly listedAt: number | undefined
}

/** What one repository has of a family. `unfinished` may have no definition yet. */
export type Holding =
  | { readonly installed: ReadonlyArray<Installed>; readonly unfinished: ReadonlyArray<Version> }
  | { readonly location: string; readonly combinedFile: string }

export const rulesOf = ({ settings }: Site): LayoutRules => ({
  definitionNames: definitionNamesOf(settings),
  allowUnversioned: settings.allow_unversioned_packages,
  withIgnored: true
})

const isFolderAt = (path: string) => Effect.map(statOf(path), (stat) => stat?.kind === "folder")

/** The local repository holds work in progress, so it is published only if it is all that there is. */
const defaultLocations = (site: Site) =>
  Effect.gen(function* () {
    const { settings, localRepository } = site
    const all = yield* Effect.forEach(writablePaths(site), locationOf)
    const used = yield* Effect.filter(all, (path) =>
      isDefaultLocation(site, path) ? isFolderAt(path) : Effect.succeed(true)
    )
    const shared = used.filter((path) => path !== localRepository)
    if (shared.length === 0 || shared.length === used.length) return used
    if (!settings.quiet)
      yield* say(`leaving out the local repository ${localRepository}; name it in --paths to publish it`)
    return shared
  })

const namedLocation = (path: string): Work<string> =>
  isRemote(path)
    ? new Refusal({
        code: "unsupported",
        problem: `${withoutCredentials(path)} is a remote repository, and only folders can be published`,
        hint: "to mirror it, copy its files, with root.json last"
      })
    : locationOf(path)

export const openSources = (site: Site, paths: ReadonlyArray<string> | undefined): Work<Array<Source>> =>
  Effect.gen(function* () {
    const locations = paths
      ? yield* Effect.forEach(yield* searchPath(site, { paths }), namedLocation)
      : yield* defaultLocations(site)
    const hint = "name the repositories to publish with --paths"
    if (locations.length === 0)
      return yield* new Refusal({ code: "path-not-found", problem: "there is no folder of packages to publish", hint })
    const sources: Array<Source> = []
    for (const location of new Set(locations)) {
      if (!(yield* isFolderAt(location))) {
        const problem = `the repository ${location} does not exist, or is not a folder`
        return yield* new Refusal({ code: "path-not-found", problem, hint: `check that it is mounted, or ${hint}` })
      }
      sources.push({ location, entries: new Set(yield* namesIn(location)) })
    }
    return sources
  })

export const familyNamesOf = (sources: ReadonlyArray<Source>): Array<string> =>
  sources
    .flatMap(({ entries }) => [...entries].map((entry) => entry.replace(/\.(?:py|yaml)$/, "")))
    .filter(isFamilyName)

const holdingInFolder = (site: Site, source: Source, name: string, journaled: ReadonlySet<string | undefined>) =>
  Effect.gen(function* () {
    const { location } = source
    const rules = rulesOf(site)
    const settledBefore = (yield* Clock.currentTimeMillis) - TICK_MILLISECONDS
    const folder = yield* statOf(joinPath(location, name))
    const listedAt = folder && folder.changed <= settledBefore ? folder.changed : undefined
    const entries = yield* namesIn(joinPath(location, name))
    const marked = entries.flatMap((entry) => versionUnderWay(entry) ?? []).filter(isVersion)
    const unfinished = [...marked.map(versionOf), ...(journaled.has(name) ? [NO_VERSION] : [])]
    const markers = new Set(entries)
    // As in a resolve, a definition outweighs the marker that a failed build leaves.
    const changing = new Set([...entries.map(baseOfJournal), journaled.has(name) ? "" : undefined])
    const installed: Array<Installed> = []
    let places = versionsInFolder(entries, rules).map((version) => ({ location, name, version }))
    for (const file of rules.definitionNames) {
      const stats = yield* statsOf(places.map((place) => joinPath(baseOf(place), file)))
      places = places.filter((place, i) => {
        const { text } = place.version
        if (stats[i]?.kind !== "file") return true
        const ignored = text !== "" && markers.has(`.ignore${text}`)
        installed.push({ ...place, file, ignored, listedAt, isUnderWay: changing.has(text) })
        return false
      })
    }
    return { installed, unfinished }
  })

/** Listing a family again for each of its versions would take time by the square of their number. */
export const hasInstallBegun = (installed: Installed): Work<boolean> =>
  Effect.gen(function* () {
    const { listedAt, version } = installed
    const isBesideVersions = listedAt !== undefined && version.text !== ""
    if (isBesideVersions && (yield* statOf(familyOf(installed)))?.changed === listedAt) return false
    return (yield* journalsOf(installed)).length > 0
  })

/** Gives a function that lists a family in each source that has it. As in a resolve, a folder hides a combined file. */
export const familyLister = (site: Site, sources: ReadonlyArray<Source>) => {
  const all = sources.map((source) => ({ source, journaled: new Set([...source.entries].map(baseOfJournal)) }))
  return (name: string): Work<Array<Holding>> =>
    Effect.gen(function* () {
      const holdings: Array<Holding> = []
      for (const { source, journaled } of all) {
        const { location, entries } = source
        const combinedFile = DEFINITION_EXTENSIONS.map((end) => `${name}.${end}`).find((file) => entries.has(file))
        if (entries.has(name) && (!combinedFile || (yield* isFolderAt(joinPath(location, name)))))
          holdings.push(yield* holdingInFolder(site, source, name, journaled))
        else if (combinedFile && combinedFile !== "settings.yaml") holdings.push({ location, combinedFile })
      }
      return holdings
    })
}
