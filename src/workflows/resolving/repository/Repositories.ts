// Reads the repositories of a search path. A version comes from the first repository that defines it, and a definition
// or folder that cannot be read is an error for that package, never a reason to look further.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { isOutline } from "../../../domain/cache/outline.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { definitionNamesOf } from "../../../domain/package/layout.ts"
import { hasCustom } from "../../../domain/package/orderer.ts"
import { baseOfJournal } from "../../../domain/package/ownership.ts"
import { type Package, packageAt } from "../../../domain/package/package.ts"
import type { PackagePlace } from "../../../domain/package/place.ts"
import { isFamilyName, type Requirement } from "../../../domain/requirement/requirement.ts"
import type { Listing, Wanted } from "../../../domain/solver/questions.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import { listed } from "../../../domain/text/words.ts"
import { isVersion, NO_VERSION, type Version, versionOf } from "../../../domain/version/version.ts"
import { Fs, FsError } from "../../../services/Fs.ts"
import { debug, warn } from "../../site/messages.ts"
import type { QueryScope } from "../../site/python/answerQuery.ts"
import type { Loaded } from "../../site/python/readDefinitions.ts"
import type { Services, Site } from "../../site/site.ts"
import { fetchAhead } from "../remote/fetchAhead.ts"
import { type RemotePlace, readRemotePackages } from "../remote/remotePackages.ts"
import {
  type Amend,
  type FamilyPlaces,
  type FolderPlace,
  isFolderPlace,
  listFamilies,
  type Reading,
  type Repository,
  type VersionPlace
} from "./listFamilies.ts"
import { isDefaultLocation, isFolder } from "./location.ts"
import { openRepositories } from "./openRepositories.ts"
import { PLAIN_READER, type Reader, type RepositoryPath } from "./reader.ts"

interface Attempt extends Wanted {
  readonly places: ReadonlyArray<VersionPlace>
  /** Counts through each place's definition names in turn. */
  readonly tried: number
}

/** A search path. It reads each listing and definition once, when asked, so it is a snapshot for one command. */
export class Repositories {
  readonly scope: QueryScope
  private readonly rules: Reading
  private readonly families = new Map<string, FamilyPlaces>()
  private readonly loaded = new Map<ReadonlyArray<VersionPlace>, Loaded<Package>>()

  private constructor(
    private readonly site: Site,
    private readonly repositories: ReadonlyArray<Repository>,
    withIgnored: boolean,
    reader: Reader,
    expandsIn: ReadonlyArray<string>,
    amend: Amend | undefined
  ) {
    const { settings, system } = site
    this.scope = {
      system,
      settings,
      versionsOf: (family, paths) => this.versionsOf(family, paths.length > 0 ? paths : expandsIn)
    }
    this.rules = {
      scope: this.scope,
      reader,
      withIgnored,
      amend,
      changing: [],
      allowUnversioned: settings.allow_unversioned_packages,
      definitionNames: definitionNamesOf(settings),
      // Only no_order, or a custom orderer's ties, can tell the disk's order from a sorted one.
      diskOrder:
        JSON.stringify(settings.package_orderers).includes("no_order") ||
        hasCustom([settings.package_orderers ?? []].flat())
    }
  }

  /** `expandsIn` is where wildcards look, if not in `paths`. */
  static open(
    site: Site,
    paths: ReadonlyArray<string>,
    {
      withIgnored = false,
      reader = PLAIN_READER,
      expandsIn = [],
      amend
    }: { withIgnored?: boolean; reader?: Reader | undefined; expandsIn?: ReadonlyArray<string>; amend?: Amend } = {}
  ): Effect.Effect<Repositories, InvalidFile, Services> {
    return Effect.map(
      openRepositories(site, paths),
      (repositories) => new Repositories(site, repositories, withIgnored, reader, expandsIn, amend)
    )
  }

  get loadedCount(): number {
    return this.loaded.size
  }

  /** The packages, of the families listed so far or with no version, that are being changed or were left half changed. */
  get changing(): Array<PackagePlace> {
    const found = [...this.rules.changing]
    for (const { location, entries } of this.repositories)
      for (const entry of entries) {
        const name = baseOfJournal(entry)
        if (name) found.push({ location, name, version: NO_VERSION })
      }
    return found
  }

  /** For when something was not found. The default repositories matter only if all are absent. */
  get missingPaths(): string | undefined {
    const absent = this.repositories.filter(({ isAbsent }) => isAbsent).map(({ location }) => location)
    const named = absent.filter(
      (path) => absent.length === this.repositories.length || !isDefaultLocation(this.site, path)
    )
    if (this.repositories.length === 0) return "the search path is empty"
    if (named.length === 0) return undefined
    return `the search path has ${listed(named)}, which ${named.length > 1 ? "do" : "does"} not exist`
  }

  get warnOfMissingPaths(): Effect.Effect<void, never, Services> {
    const text = this.missingPaths
    return text ? warn(this.site.settings, text) : Effect.void
  }

  get locations(): Array<string> {
    return this.repositories.map(({ location }) => location)
  }

  get listedNames(): Array<string> {
    return [...this.families.keys()]
  }

  /** Why what a remote repository gave may not be what `presenceOf` says, if it may not. */
  get doubt(): string | undefined {
    return this.repositories.find(({ remote }) => remote?.doubt)?.remote?.doubt
  }

  /** Tells which repositories have a family, and in what form. For a remote one, it tells all that the family holds. */
  presenceOf(name: string): string {
    return this.repositories
      .map(
        ({ entries, remote }) =>
          remote?.index.get(name)?.hash ??
          +entries.has(name) + 2 * +entries.has(`${name}.py`) + 4 * +entries.has(`${name}.yaml`)
      )
      .join("")
  }

  /** Every name that may be a family. */
  familyNames(): Array<string> {
    const names = this.repositories.flatMap(({ entries }) =>
      [...entries].filter((entry) => entry !== "settings.yaml").map((entry) => entry.replace(/\.(?:py|yaml)$/, ""))
    )
    return [...new Set(names)].filter(isFamilyName)
  }

  /** Those of `names` that are a folder or a combined file somewhere, and not litter. */
  realFamilies(names: ReadonlyArray<string>): Effect.Effect<Array<string>, never, Services> {
    return Effect.gen(this, function* () {
      const found = yield* (yield* Fs).listEntries(this.locations.filter(isFolder))
      const entries = found.flatMap((each) => (each instanceof FsError ? [] : (each ?? [])))
      const real = new Set(
        entries.map(({ name, kind }) => (kind === "file" ? /^(.*)\.(?:py|yaml)$/.exec(name)?.[1] : name))
      )
      return names.filter(
        (name) =>
          real.has(name) || this.repositories.some(({ location, entries }) => !isFolder(location) && entries.has(name))
      )
    })
  }

  list(names: ReadonlyArray<string>): Effect.Effect<Array<Listing>, never, Services> {
    return Effect.gen(this, function* () {
      const unknown = [...new Set(names)].filter((name) => !this.families.has(name))
      if (unknown.length > 0) yield* debug(this.site.settings, "debug_resources", `listing ${unknown.join(" ")}`)
      const found = yield* listFamilies(this.repositories, unknown, this.rules)
      for (const [i, name] of unknown.entries()) this.families.set(name, found[i] as FamilyPlaces)
      return names.map((name) =>
        Either.map(this.families.get(name) as FamilyPlaces, (places) =>
          Array.from(places.values(), ([first]) => (first as VersionPlace).version)
        )
      )
    })
  }

  /** Has remote repositories get what will probably be listed soon. */
  expect(requirements: () => ReadonlyArray<Requirement>): Effect.Effect<void, never, Services> {
    const cold = this.repositories.flatMap(({ remote }) => (remote?.isCold ? remote : []))
    return Effect.forEach(cold, (remote) => fetchAhead(remote, requirements()), { discard: true })
  }

  /** The families must have been listed. A version is taken from the first place that has a definition. */
  load(
    wanted: ReadonlyArray<Wanted>,
    need: "outline" | "whole" = "whole"
  ): Effect.Effect<Array<Loaded<Package>>, never, Services> {
    return Effect.gen(this, function* () {
      const attempts = wanted.map(({ name, version }) => ({
        name,
        version,
        places: this.placesOf(name, version),
        tried: 0
      }))
      const isEnough = (pkg: Loaded<Package>) =>
        pkg instanceof InvalidFile || (pkg && (need === "outline" || !isOutline(pkg.definition)))
      let pending = attempts.filter(({ places }) => !isEnough(this.loaded.get(places)))
      for (const { places } of pending) this.loaded.delete(places)
      while (pending.length > 0) pending = yield* this.tryNextFiles(pending, need)
      return attempts.map(({ places }) => this.loaded.get(places))
    })
  }

  /**
   * Reads packages from where an earlier resolve found them, with no listing where that can be spared. Undefined if
   * one is not there, or its path is not one that a package of this search path can have.
   */
  loadAt(
    places: ReadonlyArray<{ readonly version: string; readonly repository: number; readonly path: string }>,
    reader: Reader
  ): Effect.Effect<Array<Package> | undefined, never, Services> {
    return Effect.gen(this, function* () {
      const { definitionNames, scope } = this.rules
      const direct: Array<Wanted & RepositoryPath> = []
      const byListing: Array<Wanted> = []
      for (const { version: text, repository, path } of places) {
        const name = /^[^/]*?(?=\/|\.py$|\.yaml$)/.exec(path)?.[0] ?? ""
        const location = this.repositories[repository]?.location
        if (!location || !isFamilyName(name) || !isVersion(text)) return undefined
        const version = versionOf(text)
        const folder = text ? `${name}/${text}` : name
        if (
          this.families.has(name) ||
          !isFolder(location) ||
          !definitionNames.some((file) => path === `${folder}/${file}`)
        )
          byListing.push({ name, version })
        else
          direct.push({
            name,
            version,
            location,
            family: name,
            path: `${location}/${path}`
          })
      }
      yield* this.list(byListing.map(({ name }) => name))
      const definitions = yield* reader.readDefinitions(scope, direct, "whole")
      const read = direct.map((place, i) => {
        const definition = definitions[i]
        return definition instanceof InvalidFile
          ? undefined
          : definition && packageAt(place, parentFolder(place.path), definition)
      })
      const byName = new Map(
        [...read, ...(yield* this.load(byListing))].flatMap((pkg) =>
          pkg && !(pkg instanceof InvalidFile) ? [[pkg.name, pkg]] : []
        )
      )
      return byName.size === places.length
        ? places.map(({ path }) => byName.get(path.replace(/\/.*|\.py$|\.yaml$/, "")) as Package)
        : undefined
    })
  }

  private placesOf(name: string, version: Version): ReadonlyArray<VersionPlace> {
    const family = this.families.get(name)
    return (family && Either.isRight(family) && family.right.get(version.key)) || []
  }

  /** Gives the attempts that found nothing yet. */
  private tryNextFiles(
    attempts: ReadonlyArray<Attempt>,
    need: "outline" | "whole"
  ): Effect.Effect<Array<Attempt>, never, Services> {
    const { definitionNames } = this.rules
    const reading: Array<{ attempt: Attempt; place: FolderPlace }> = []
    const remote: Array<{ attempt: Attempt; place: RemotePlace }> = []
    const files: Array<RepositoryPath> = []
    for (const attempt of attempts) {
      const place = attempt.places[Math.floor(attempt.tried / definitionNames.length)]
      if (!place) continue
      if ("definition" in place) this.loaded.set(attempt.places, place)
      else if ("line" in place) remote.push({ attempt, place })
      else {
        reading.push({ attempt, place })
        files.push({
          location: place.location,
          family: attempt.name,
          path: `${place.base}/${definitionNames[attempt.tried % definitionNames.length]}`
        })
      }
    }
    const inFolders = Effect.map(this.rules.reader.readDefinitions(this.scope, files, need), (definitions) => {
      const again: Array<Attempt> = []
      reading.forEach(({ attempt, place: { version, location, base } }, i) => {
        const definition = definitions[i]
        if (definition === undefined) again.push({ ...attempt, tried: attempt.tried + 1 })
        else if (definition instanceof InvalidFile) this.loaded.set(attempt.places, definition)
        else this.loaded.set(attempt.places, packageAt({ name: attempt.name, version, location }, base, definition))
      })
      return again
    })
    if (remote.length === 0) return inFolders
    const runsPython = need === "whole" || !this.rules.reader.glances
    const places = remote.map(({ place }) => place)
    return Effect.flatMap(
      readRemotePackages(this.site.settings, this.scope, places, this.rules, runsPython),
      (read) => {
        for (const [i, { attempt }] of remote.entries()) this.loaded.set(attempt.places, read[i])
        return inFolders
      }
    )
  }

  /** The versions that have a definition, none of which is run: the one that asks may be among them. */
  versionsOf(name: string, paths: ReadonlyArray<string>): Effect.Effect<Array<Version>, InvalidFile, Services> {
    return Effect.gen(this, function* () {
      if (paths.length > 0) return yield* (yield* Repositories.open(this.site, paths)).versionsOf(name, [])
      yield* Effect.all(yield* this.list([name]))
      return (yield* this.definedVersions([name]))[0] as Array<Version>
    })
  }

  /** The same for families that have been listed, each in the order of its listing. */
  definedVersions(names: ReadonlyArray<string>): Effect.Effect<Array<Array<Version>>, never, Services> {
    return Effect.gen(this, function* () {
      const families = names.map((name) => [
        ...(Either.getOrUndefined(this.families.get(name) as FamilyPlaces)?.values() ?? [])
      ])
      let bare = families.flat(2).filter(isFolderPlace)
      for (const file of this.rules.definitionNames) {
        const stats = yield* (yield* Fs).statAll(bare.map(({ base }) => `${base}/${file}`))
        bare = bare.filter((_, i) => !stats[i])
      }
      const undefinedAt = new Set<VersionPlace>(bare)
      return families.map((family) =>
        family.flatMap((places) => places.find((place) => !undefinedAt.has(place))?.version ?? [])
      )
    })
  }
}
