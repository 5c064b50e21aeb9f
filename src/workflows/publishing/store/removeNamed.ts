// Removing and hiding packages by name. Every check comes before the first change.

import * as Effect from "effect/Effect"
import { baseOf, type PackagePlace } from "../../../domain/package/place.ts"
import { printLines } from "../../../services/Output.ts"
import { locationOf, writablePaths } from "../../resolving/repository/location.ts"
import { undoAbandoned } from "../../resolving/repository/unfinished.ts"
import type { Site } from "../../site/site.ts"
import { guardFamilyRemoval, guardHiding, guardRemoval } from "../guard/guard.ts"
import {
  checkFamilyRemovable,
  ignoredFor,
  placeNamed,
  removeFamily,
  removePackage,
  requireOccupied,
  setIgnored
} from "./removal.ts"

export interface RemoveOptions {
  /** The repository. */
  readonly path: string | undefined
  readonly dryRun: boolean
  readonly noGuard?: boolean
}

const discarding = <E, R>(place: PackagePlace, dryRun: boolean, remove: Effect.Effect<unknown, E, R>) =>
  Effect.gen(function* () {
    if (!dryRun) yield* remove
    yield* printLines([`${dryRun ? "would remove" : "removed"} ${baseOf(place)}`])
  })

export const removeNamedPackage = (site: Site, exact: string, { path, dryRun, noGuard }: RemoveOptions) =>
  Effect.gen(function* () {
    const place = yield* placeNamed(site, exact, path)
    yield* requireOccupied(site, place)
    if (!noGuard) yield* guardRemoval(site, [place])
    yield* discarding(place, dryRun, removePackage(site, place))
  })

export const removeNamedFamily = (site: Site, name: string, force: boolean, { path, dryRun, noGuard }: RemoveOptions) =>
  Effect.gen(function* () {
    const place = yield* placeNamed(site, name, path)
    yield* checkFamilyRemovable(site, place, force)
    if (!noGuard) yield* guardFamilyRemoval(site, place)
    yield* discarding(place, dryRun, removeFamily(site, place))
  })

/** With no `path`, from every repository of the search path. */
export const removeLongHidden = (site: Site, days: number, { path, dryRun, noGuard }: RemoveOptions) =>
  Effect.gen(function* () {
    const locations = yield* Effect.forEach(path === undefined ? writablePaths(site) : [path], locationOf)
    const places = yield* Effect.forEach(locations, (location) => ignoredFor(location, days))
    if (!noGuard) yield* guardRemoval(site, places.flat())
    for (const place of places.flat()) yield* discarding(place, dryRun, removePackage(site, place))
  })

export interface HideOptions {
  readonly path: string | undefined
  readonly hidden: boolean
  readonly allowMissing: boolean
  readonly noGuard?: boolean
}

/** Gives whether anything changed. */
export const hideNamedPackage = (site: Site, exact: string, { path, hidden, allowMissing, noGuard }: HideOptions) =>
  Effect.gen(function* () {
    const place = yield* placeNamed(site, exact, path)
    yield* undoAbandoned(site, place)
    if (!allowMissing) yield* requireOccupied(site, place)
    if (!noGuard) yield* guardHiding(site, place, hidden)
    return yield* setIgnored(place, hidden)
  })
