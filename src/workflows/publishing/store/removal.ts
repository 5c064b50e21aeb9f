// Hiding and removing packages.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { InvalidText, Refusal } from "../../../domain/errors/errors.ts"
import { definitionPathsIn } from "../../../domain/package/layout.ts"
import { baseOf, familyOf, markerOf, type PackagePlace } from "../../../domain/package/place.ts"
import { isFamilyName, qualifiedName } from "../../../domain/requirement/requirement.ts"
import { DAY } from "../../../domain/text/amounts.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { listed } from "../../../domain/text/words.ts"
import { isVersion, versionOf } from "../../../domain/version/version.ts"
import { Fs } from "../../../services/Fs.ts"
import { locationOf, writablePaths } from "../../resolving/repository/location.ts"
import { familyEntriesOf } from "../../resolving/repository/neighbours.ts"
import { isOccupied } from "../../resolving/repository/packagePlace.ts"
import { settle } from "../../resolving/repository/unfinished.ts"
import type { Site } from "../../site/site.ts"
import { entriesIn, exists, namesIn, statOf } from "../../support/files/files.ts"
import { asideOf } from "../../support/files/replace.ts"
import { withPackageLock } from "./packageLock.ts"
import { announceChange } from "./store.ts"

/** `exact` is like `maya-2024.2`. What is removed or hidden is never guessed, so with no `path` the choices are only named. */
export const placeNamed = (site: Site, exact: string, path: string | undefined) =>
  Effect.gen(function* () {
    const [, name = "", version = ""] = /^([^-=]*)(?:-|==)?(.*)$/s.exec(exact) ?? []
    if (!isFamilyName(name) || !isVersion(version))
      return yield* new InvalidText({
        kind: "package",
        text: exact,
        problem: "one exact version is needed",
        hint: "write it like maya-2024.2"
      })
    const placeIn = (each: string) =>
      Effect.map(locationOf(each), (location): PackagePlace => ({ location, name, version: versionOf(version) }))
    if (path !== undefined) return yield* placeIn(path)
    const having = yield* Effect.filter(yield* Effect.forEach(writablePaths(site), placeIn), (place) =>
      isOccupied(site, place)
    )
    const hint =
      having.length > 0
        ? `it is in ${listed(having.map(({ location }) => location))}`
        : "it is in no folder of the search path"
    return yield* new Refusal({ code: "ambiguous", problem: `name the repository of ${exact}`, hint })
  })

export const requireOccupied = (site: Site, place: PackagePlace) =>
  Effect.flatMap(isOccupied(site, place), (isThere) =>
    isThere
      ? Effect.void
      : new Refusal({
          code: "package-not-found",
          problem: `${qualifiedName(place.name, place.version)} is not in ${place.location}`,
          hint: "check the repository, and give the version in full"
        })
  )

/** Gives whether anything changed. */
export const setIgnored = (place: PackagePlace, ignored: boolean) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const marker = markerOf(place, "ignore")
    if (place.version.text === "")
      return yield* new Refusal({
        code: "invalid-value",
        problem: `${place.name} has no version to hide`,
        hint: "give one, like maya-2024.2"
      })
    if ((yield* exists(marker)) === ignored) return false
    yield* ignored ? Effect.andThen(fs.makeFolder(familyOf(place)), fs.writeText(marker, "")) : fs.remove(marker)
    yield* announceChange(place)
    return true
  })

const REMOVED = ".reeve-removed-"

/** By a rename first, so that no resolve finds half of it. What an interrupted removal left beside it goes too. */
const discard = (folder: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const beside = parentFolder(folder)
    const doomed = joinPath(beside, REMOVED + baseName(yield* asideOf(folder)).slice(1))
    const earlier = (yield* namesIn(beside)).filter((name) => name.startsWith(REMOVED))
    yield* Effect.forEach(earlier, (name) => Effect.ignore(fs.remove(joinPath(beside, name))))
    if (yield* exists(folder)) yield* Effect.andThen(fs.rename(folder, doomed), fs.remove(doomed))
  }).pipe(Effect.uninterruptible)

/** The folder of a package with no version is its family's, and may hold versions too. */
const discardUnversioned = (site: Site, place: PackagePlace, others: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const own = (yield* namesIn(baseOf(place))).filter((name) => !others.includes(name))
    const paths = [
      ...definitionPathsIn(site.settings, baseOf(place)),
      ...own.map((name) => joinPath(baseOf(place), name))
    ]
    yield* Effect.forEach(paths, fs.remove)
  }).pipe(Effect.uninterruptible)

export const removePackage = (site: Site, place: PackagePlace) => {
  const removing = Effect.gen(function* () {
    const fs = yield* Fs
    const others = yield* familyEntriesOf(site, place)
    yield* others.length > 0 ? discardUnversioned(site, place, others) : discard(baseOf(place))
    if (place.version.text !== "")
      yield* Effect.forEach([markerOf(place, "ignore"), markerOf(place, "building")], fs.remove)
    yield* announceChange(place)
  })
  return Effect.andThen(settle(site, place), withPackageLock(site, place)(removing))
}

/** `place` has no version. */
export const removeFamily = (site: Site, place: PackagePlace) =>
  Effect.andThen(settle(site, place), withPackageLock(site, place)(discard(familyOf(place))))

export const checkFamilyRemovable = (site: Site, place: PackagePlace, force: boolean) =>
  Effect.gen(function* () {
    if (place.version.text !== "" || !(yield* exists(familyOf(place))))
      return yield* new Refusal({
        code: "package-not-found",
        problem: `${place.location} has no family ${qualifiedName(place.name, place.version)}`,
        hint: "reeve search lists the families"
      })
    const versions = ["", ...(yield* namesIn(familyOf(place))).filter(isVersion)]
    if (!force && (yield* Effect.exists(versions, (text) => isOccupied(site, { ...place, version: versionOf(text) }))))
      return yield* new Refusal({
        code: "would-lose-files",
        problem: `the family ${place.name} still has packages`,
        hint: "remove them, or give --force-family"
      })
  })

export const ignoredFor = (location: string, days: number) =>
  Effect.gen(function* () {
    const now = yield* Clock.currentTimeMillis
    const places: Array<PackagePlace> = []
    for (const { name } of (yield* entriesIn(location)).filter(
      (entry) => entry.kind !== "file" && isFamilyName(entry.name)
    ))
      for (const entry of yield* entriesIn(joinPath(location, name))) {
        const text = /^\.ignore(.+)/.exec(entry.name)?.[1]
        const place = text && isVersion(text) ? { location, name, version: versionOf(text) } : undefined
        const since =
          place && (yield* exists(baseOf(place))) ? (yield* statOf(markerOf(place, "ignore")))?.modified : undefined
        if (place && since !== undefined && Math.max(0, now - since) >= days * DAY) places.push(place)
      }
    return places
  })
