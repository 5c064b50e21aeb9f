import * as Effect from "effect/Effect"
import { chooseVariants } from "../../../domain/build/plan.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { keyOf, variantKeysOf } from "../../../domain/package/merge.ts"
import {
  type Package,
  packageName,
  type Variant,
  variantName,
  variantOf,
  variantsOf
} from "../../../domain/package/package.ts"
import { baseOf, familyOf, markerOf, type PackagePlace, placeFor } from "../../../domain/package/place.ts"
import { definitionText, portableOf, withChanges } from "../../../domain/package/portable.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { isVersion } from "../../../domain/version/version.ts"
import { Fs } from "../../../services/Fs.ts"
import { fetchPayloads } from "../../resolving/payloads/fetchPayloads.ts"
import { familyEntriesOf } from "../../resolving/repository/neighbours.ts"
import { installedIn, isOccupied } from "../../resolving/repository/packagePlace.ts"
import { isRelocatable } from "../../resolving/repository/portability.ts"
import { settle, undoAbandoned } from "../../resolving/repository/unfinished.ts"
import { showProgress, warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { exists, realPathOf } from "../../support/files/files.ts"
import { READABLE_BY_ALL } from "../../support/files/journal.ts"
import { putFile } from "../../support/files/replace.ts"
import { guardMove } from "../guard/guard.ts"
import { withPackageLock } from "../store/packageLock.ts"
import { removePackage, requireOccupied, setIgnored } from "../store/removal.ts"
import { planVariant, withWritable } from "../store/store.ts"
import { type CopyVariantOptions, copyVariant, payloadOf } from "./copyVariant.ts"

export interface CopyPackageOptions extends CopyVariantOptions {
  readonly force?: boolean
  readonly dryRun?: boolean
}

export interface MoveOptions extends CopyPackageOptions {
  readonly noGuard?: boolean
}

export const planCopy = (site: Site, variant: Variant, location: string, options: CopyPackageOptions) =>
  Effect.gen(function* () {
    const { package: pkg } = variant
    if (!options.force && !(yield* isRelocatable(site, variant)))
      return yield* new Refusal({
        code: "not-relocatable",
        problem: `${packageName(pkg)} cannot be relocated`,
        hint: "give --force to do it anyway"
      })
    if (pkg.remote && options.shallow)
      return yield* new Refusal({
        code: "unsupported",
        problem: `${packageName(pkg)} is remote, so a shallow copy would link to files that may be evicted`,
        hint: "make a full copy"
      })
    const portable = withChanges(yield* portableOf(pkg), {
      data: options.changes ?? {},
      code: options.changedCode ?? {}
    })
    const place = placeFor(location, portable)
    const isSamePlace = pkg.base !== null && (yield* realPathOf(baseOf(place))) === (yield* realPathOf(pkg.base))
    if (
      isSamePlace ||
      (place.location === pkg.location && place.name === pkg.name && place.version.key === pkg.version.key)
    )
      return yield* new Refusal({
        code: "would-lose-files",
        problem: `${packageName(pkg)} cannot be copied onto itself`,
        hint: "give another repository, name or version"
      })
    if (!options.dryRun) yield* Effect.andThen(settle(site, pkg), undoAbandoned(site, place))
    const plan = yield* planVariant(site, { location, portable, key: keyOf(variant) })
    const needsPayload = !options.skipPayload && (!plan.isInstalled || options.overwrite)
    if (needsPayload && !pkg.remote) yield* payloadOf(variant)
    return { variant, needsPayload, ...plan }
  })

type CopyPlan = Effect.Effect.Success<ReturnType<typeof planCopy>>

const carryOut = (site: Site, { variant, place, isInstalled, root }: CopyPlan, options: CopyPackageOptions) =>
  Effect.gen(function* () {
    const name = variantName(variant)
    const alreadyThere = `${name} is in ${root} already; --overwrite replaces it`
    if (isInstalled && !options.overwrite) return alreadyThere
    if (options.dryRun) return `${name} would be copied to ${root}`
    if ((yield* familyEntriesOf(site, place)).some(isVersion))
      yield* warn(site.settings, `a package with no version hides the versions in ${familyOf(place)} from resolves`)
    yield* showProgress(site.settings, `copying ${name}`)
    return (yield* copyVariant(site, variant, place.location, options)) ? `${name} was copied to ${root}` : alreadyThere
  })

/** Everything is checked before anything is copied. Gives a line for each variant. */
export const copyVariants = (
  site: Site,
  variants: ReadonlyArray<Variant>,
  location: string,
  options: CopyPackageOptions
) =>
  Effect.gen(function* () {
    const plans = yield* Effect.forEach(variants, (variant) => planCopy(site, variant, location, options))
    const needed = plans.flatMap(({ variant, needsPayload }) => (needsPayload && !options.dryRun ? [variant] : []))
    yield* Effect.andThen(fetchPayloads(site, needed), Effect.forEach(needed, payloadOf))
    return yield* Effect.forEach(plans, (plan) => carryOut(site, plan, options))
  })

export const variantsIn = (pkg: Package, asked: ReadonlyArray<string> = []) =>
  Effect.gen(function* () {
    return (yield* chooseVariants((yield* variantsOf(pkg)).length, asked)).map((index) => variantOf(pkg, index))
  })

/** The other variants of an older copy that was hidden there keep their files, but must not come back with the move. */
const listOnly = (site: Site, place: PackagePlace, variants: ReadonlyArray<Variant>) =>
  Effect.gen(function* () {
    const installed = yield* installedIn(site, place)
    const portable = installed && (yield* portableOf(installed))
    if (!portable || variantKeysOf(portable).length <= variants.length) return
    const data = { ...portable.data, variants: variants.map((variant) => keyOf(variant) ?? []) }
    yield* putFile(installed.definition.file, definitionText({ ...portable, data }), READABLE_BY_ALL)
  }).pipe(withWritable(site, [baseOf(place)]), withPackageLock(site, place))

/** Copies a package to `location`, where it is hidden until it is whole, and then hides the original. */
export const movePackage = (site: Site, from: PackagePlace, location: string, options: MoveOptions) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const to = { ...from, location }
    const name = qualifiedName(from.name, from.version)
    yield* Effect.forEach([from, to], (place) => settle(site, place))
    yield* requireOccupied(site, from)
    if (from.version.text === "")
      return yield* new Refusal({
        code: "invalid-value",
        problem: `${name} has no version, so it cannot be hidden`,
        hint: "use cp, and then rm"
      })
    const wasHidden = yield* exists(markerOf(to, "ignore"))
    const wasThere = yield* isOccupied(site, to)
    if (wasThere && !wasHidden)
      return yield* new Refusal({
        code: "already-exists",
        problem: `${name} is in ${location} already`,
        hint: "remove one of the two"
      })
    const pkg = (yield* installedIn(site, from)) as Package
    const variants = yield* variantsIn(pkg)
    const copying = { ...options, overwrite: true }
    const plans = yield* Effect.forEach(variants, (variant) => planCopy(site, variant, location, copying))
    if (!options.noGuard) yield* guardMove(site, pkg, location, options.keepTimestamp === true)
    const isNewFolder = !(yield* exists(baseOf(to)))
    const isNewFamily = !(yield* exists(familyOf(to)))
    const takeBack = Effect.gen(function* () {
      if (!isNewFolder) return
      yield* removePackage(site, to)
      if (wasHidden) yield* setIgnored(to, true)
      if (isNewFamily) yield* fs.removeIfEmpty(familyOf(to))
    })
    const lines = yield* Effect.gen(function* () {
      yield* setIgnored(to, true)
      const copied = yield* Effect.forEach(plans, (plan) => carryOut(site, plan, copying))
      return yield* Effect.as(listOnly(site, to, variants), copied)
    }).pipe(
      Effect.onError(() => Effect.ignore(takeBack)),
      withWritable(site, [familyOf(to)])
    )
    yield* Effect.andThen(setIgnored(to, false), setIgnored(from, true)).pipe(
      withWritable(site, [familyOf(to), familyOf(from)]),
      Effect.uninterruptible
    )
    return lines
  })
