// Installing a variant into a repository, in step with any rez that writes to it too.
// Its payload changes under a journal, and the rename of the definition commits both.

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { definitionPathsIn } from "../../../domain/package/layout.ts"
import { checkJoinable, indexOfVariant, type VariantKey, withVariant } from "../../../domain/package/merge.ts"
import { INCLUDES, journalNameFor, stepsTo } from "../../../domain/package/ownership.ts"
import { subpathOf, type Variant, variantOf } from "../../../domain/package/package.ts"
import { baseOf, familyOf, markerOf, type PackagePlace, placeFor, rootOf } from "../../../domain/package/place.ts"
import { definitionText, type Portable, portableOf } from "../../../domain/package/portable.ts"
import { parseRequirements, qualifiedName } from "../../../domain/requirement/requirement.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { firstFreeName } from "../../../domain/text/words.ts"
import { Fs } from "../../../services/Fs.ts"
import { subpathsOf } from "../../resolving/repository/neighbours.ts"
import { installedIn } from "../../resolving/repository/packagePlace.ts"
import {
  changeableOf,
  describeChange,
  holdingJournal,
  recoverJournal,
  undoAbandoned
} from "../../resolving/repository/unfinished.ts"
import { warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { exists, linkTargetOf, namesIn, statsOf } from "../../support/files/files.ts"
import { changeFolder, type FolderChange, unfoldLink } from "../../support/files/folderChange.ts"
import { READABLE_BY_ALL } from "../../support/files/journal.ts"
import { putFile } from "../../support/files/replace.ts"
import { withPackageLock } from "./packageLock.ts"

/** A variant to install. */
export interface Installation {
  readonly location: string
  readonly portable: Portable
  readonly key: VariantKey
}

/** rez's caches go by the date of a family's folder. */
export const announceChange = (place: PackagePlace) =>
  Effect.flatMap(Effect.all([Fs, Clock.currentTimeMillis]), ([fs, now]) =>
    Effect.ignore(fs.touch(familyOf(place), now))
  )

const subpathFor = ({ portable, key }: Installation) =>
  key
    ? Effect.map(parseRequirements(key), (requirements) => subpathOf({ attributes: portable.data }, requirements))
    : Effect.succeed("")

/** Where a variant's payload goes, and whether the variant is there already. Fails if it cannot join what is there. */
export const planVariant = (site: Site, installation: Installation) =>
  Effect.gen(function* () {
    const { location, portable, key } = installation
    const place = placeFor(location, portable)
    const found = yield* installedIn(site, place)
    const installed = found && (yield* portableOf(found))
    yield* checkJoinable(installed, portable, key, baseOf(place))
    const subpath = yield* subpathFor(installation)
    const isInstalled = installed !== undefined && indexOfVariant(installed, key) !== undefined
    return { place, installed, isInstalled, subpath, subpaths: yield* subpathsOf(found), root: rootOf(place, subpath) }
  })

export type VariantPlan = Effect.Effect.Success<ReturnType<typeof planVariant>>

/** Does work in folders that their owner may have made read-only, as `make_package_temporarily_writable` allows. */
export const withWritable =
  ({ settings }: Site, folders: ReadonlyArray<string>) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    Effect.gen(function* () {
      const fs = yield* Fs
      const stats = settings.make_package_temporarily_writable ? yield* statsOf(folders) : []
      for (const [i, folder] of folders.entries()) {
        const mode = stats[i]?.mode
        if (mode === undefined || mode & 0o200) continue
        const close = Effect.catchAll(fs.setMode(folder, mode), ({ code, message }) =>
          code === "ENOENT" ? Effect.void : warn(settings, `${folder} is still writable: ${message}`)
        )
        yield* Effect.acquireRelease(fs.setMode(folder, mode | 0o200), () => close)
      }
      return yield* work
    }).pipe(Effect.scoped)

/** Until a new version has a definition, a marker keeps rez from stumbling over its folder. */
const markedAsBuilding =
  (place: PackagePlace) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    Effect.gen(function* () {
      const fs = yield* Fs
      if (place.version.text === "" || (yield* exists(baseOf(place)))) return yield* work
      const marker = markerOf(place, "building")
      const unmark = Effect.unlessEffect(fs.remove(marker), exists(baseOf(place)))
      return yield* Effect.onError(Effect.andThen(fs.writeText(marker, ""), work), () => Effect.ignore(unmark))
    })

/**
 * Does `work` as the only writer of the variant's root, with a plan that is current. Other variants of the package may
 * be built meanwhile. With `followsLink`, a root that is a link is changed where it leads.
 */
export const changingVariant = <A, E, R>(
  site: Site,
  installation: Installation,
  work: (change: FolderChange, plan: VariantPlan) => Effect.Effect<A, E, R>,
  followsLink = false
) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const place = placeFor(installation.location, installation.portable)
    const subpath = yield* subpathFor(installation)
    const beside = parentFolder(baseOf(place))
    const journal = joinPath(beside, journalNameFor(baseName(baseOf(place)), subpath))
    const locked = Effect.gen(function* () {
      yield* recoverJournal(site, place, journal)
      yield* undoAbandoned(site, place)
      const plan = yield* planVariant(site, installation)
      const about = yield* describeChange(site, place, { ...plan, followsLink })
      const changeable = yield* changeableOf(site, place, journal, about)
      return yield* markedAsBuilding(place)(changeFolder(changeable, (change) => work(change, plan)))
    })
    const isNewFamily = !(yield* exists(familyOf(place)))
    const folders = [familyOf(place), ...stepsTo(subpath).map((step) => rootOf(place, step))]
    yield* fs.makeFolder(beside)
    return yield* locked.pipe(
      holdingJournal(place, journal),
      withWritable(site, [...new Set(folders)]),
      Effect.onError(() => (isNewFamily ? fs.removeIfEmpty(familyOf(place)) : Effect.void))
    )
  })

const addShortLink = ({ settings }: Site, base: string, subpath: string) =>
  Effect.gen(function* () {
    if (!settings.use_variant_shortlinks || !settings.variant_shortlinks_dirname) return
    const fs = yield* Fs
    const folder = joinPath(base, settings.variant_shortlinks_dirname)
    const names = yield* namesIn(folder)
    const targets = yield* Effect.forEach(names, (name) => linkTargetOf(joinPath(folder, name)))
    if (targets.includes(`../${subpath}`)) return
    yield* fs.makeFolder(folder)
    yield* fs.makeLinks([[joinPath(folder, firstFreeName(new Set(names))), `../${subpath}`]])
  }).pipe(Effect.catchAll(({ message }) => warn(settings, `the variant has no short link: ${message}`)))

/** The files below a base's `.rez`, by their paths from there. */
export type Includes = ReadonlyMap<string, Uint8Array | string>

export const writeIncludes = (site: Site, base: string, includes: Includes) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    for (const [path, content] of includes) {
      const folders = stepsTo(parentFolder(`${INCLUDES}/${path}`)).map((step) => joinPath(base, step))
      // Those of a shallow copy are links to the original's.
      for (const folder of folders.slice(1)) if ((yield* linkTargetOf(folder)) !== undefined) yield* unfoldLink(folder)
      const file = joinPath(base, `${INCLUDES}/${path}`)
      const writing = Effect.andThen(fs.makeFolder(parentFolder(file)), putFile(file, content, READABLE_BY_ALL))
      yield* withWritable(site, folders.slice(1))(writing)
    }
  })

/** Makes a variant whose payload is in place visible, by one rename. The definition is read again under the lock. */
export const recordVariant = (site: Site, installation: Installation, change: FolderChange, includes?: Includes) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { portable, key } = installation
    const { place, installed, subpath } = yield* planVariant(site, installation)
    const merged = withVariant(installed, portable, key)
    const [file = "", ...others] = definitionPathsIn(site.settings, baseOf(place))
    if (includes) yield* writeIncludes(site, baseOf(place), includes)
    yield* change.commitWith(file, definitionText(merged), READABLE_BY_ALL)
    if (key && portable.data.hashed_variants) yield* addShortLink(site, baseOf(place), subpath)
    yield* Effect.forEach([...others, markerOf(place, "building")], (path) => Effect.ignore(fs.remove(path)))
    yield* announceChange(place)
    const pkg = yield* installedIn(site, place)
    if (pkg) return variantOf(pkg, indexOfVariant(merged, key) ?? null) satisfies Variant
    return yield* new InvalidFile({
      file: parentFolder(file),
      problem: `${qualifiedName(place.name, place.version)} went as it was installed`,
      hint: "try again"
    })
  }).pipe(withPackageLock(site, placeFor(installation.location, installation.portable)))

/** As `recordVariant`, in a change that has touched no payload, so that the base may not exist yet. */
export const recordAlone = (site: Site, installation: Installation, change: FolderChange, includes?: Includes) =>
  Effect.gen(function* () {
    yield* (yield* Fs).makeFolder(baseOf(placeFor(installation.location, installation.portable)))
    return yield* recordVariant(site, installation, change, includes)
  })
