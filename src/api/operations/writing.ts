// Making, copying, moving, hiding and removing packages.
import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors/errors.ts"
import { keyOf } from "../../domain/package/merge.ts"
import type { Package, Variant } from "../../domain/package/package.ts"
import { baseOf, familyOf, type PackagePlace } from "../../domain/package/place.ts"
import { isFamilyName } from "../../domain/requirement/requirement.ts"
import { Schema } from "../../domain/schema/schema.ts"
import { portableSchema } from "../../domain/serve/protocol.ts"
import { quoted } from "../../domain/text/words.ts"
import { parseVersion } from "../../domain/version/version.ts"
import { movePackage, planCopy, variantsIn } from "../../workflows/publishing/copy/copyPackage.ts"
import { copyVariant } from "../../workflows/publishing/copy/copyVariant.ts"
import { guardFamilyRemoval, guardHiding, guardRemoval } from "../../workflows/publishing/guard/guard.ts"
import {
  changedDefinition,
  installDefinition,
  installedVariant
} from "../../workflows/publishing/make/installDefinition.ts"
import { makePackage } from "../../workflows/publishing/make/makePackage.ts"
import {
  checkFamilyRemovable,
  ignoredFor,
  removeFamily,
  removePackage,
  setIgnored
} from "../../workflows/publishing/store/removal.ts"
import { locationOf, writablePaths } from "../../workflows/resolving/repository/location.ts"
import { installedIn, isOccupied } from "../../workflows/resolving/repository/packagePlace.ts"
import { undoAbandoned } from "../../workflows/resolving/repository/unfinished.ts"
import type { Site } from "../../workflows/site/site.ts"
import { exists } from "../../workflows/support/files/files.ts"
import { type Call, operation, raising } from "./operation.ts"
import {
  describePackage,
  describeVariant,
  type PackageRef,
  packageOf,
  packageRefSchema,
  variantOfRef,
  variantRefSchema
} from "./packageWire.ts"

const inRepository = raising("PackageRepositoryError")

/** An empty path is more likely a variable that was not set than a wish to change the working folder. */
const writableLocation = (path: string) =>
  Effect.gen(function* () {
    if (path !== "") return yield* locationOf(path)
    return yield* new Refusal({
      code: "invalid-value",
      problem: "the repository's path is empty",
      hint: "give its folder"
    })
  })

const placeOf = ({ location, name, version }: PackageRef) =>
  Effect.gen(function* () {
    if (!isFamilyName(name))
      return yield* new Refusal({
        code: "invalid-value",
        problem: `${quoted(name)} is not a package name`,
        hint: "give the name alone, like maya"
      })
    const place: PackagePlace = {
      location: yield* writableLocation(location),
      name,
      version: yield* parseVersion(version)
    }
    return place
  })

const describeIfAny = (site: Site, variant: Variant | undefined) => (variant ? describeVariant(site, variant) : null)

/** The client answers false if its function raised, and so hears of the failure only when all has been undone. */
const fillingBy =
  ({ site, callBack }: Call, name: string) =>
  (variant: Variant) =>
    Effect.filterOrFail(
      Effect.suspend(() => callBack(name, describeVariant(site, variant))),
      (answer) => answer !== false,
      () => new Refusal({ code: "program-failed", problem: `${name} failed`, hint: "nothing was installed" })
    )

const copySchema = () => {
  const flag = Schema.Boolean
  return Schema.Struct({
    package: packageRefSchema(),
    destination: Schema.String,
    variants: Schema.NullOr(Schema.Array(Schema.Int)),
    overrides: portableSchema(),
    options: Schema.Struct({
      shallow: flag,
      overwrite: flag,
      force: flag,
      followSymlinks: flag,
      dryRun: flag,
      keepTimestamp: flag,
      skipPayload: flag
    })
  })
}

const copy = (params: ReturnType<typeof copySchema>["Type"], { site }: Call) =>
  Effect.gen(function* () {
    const { overrides, variants } = params
    const pkg = yield* packageOf(site, params.package)
    const location = yield* writableLocation(params.destination)
    const portable = yield* changedDefinition(pkg, overrides)
    const options = { ...params.options, changes: overrides.data, changedCode: overrides.code }
    const chosen = (yield* variantsIn(pkg)).filter(({ index }) => !variants || variants.some((each) => each === index))
    const plans = yield* Effect.forEach(chosen, (variant) => planCopy(site, variant, location, options))
    return yield* Effect.forEach(plans, ({ variant, isInstalled }) =>
      Effect.gen(function* () {
        const isDue = options.overwrite || !isInstalled
        const made = isDue && !options.dryRun ? yield* copyVariant(site, variant, location, options) : undefined
        const isCopied = options.dryRun ? isDue : made !== undefined
        const target = isCopied ? made : yield* installedVariant(site, { location, portable, key: keyOf(variant) })
        return { isCopied, source: describeVariant(site, variant), target: describeIfAny(site, target) }
      })
    )
  }).pipe(raising("PackageCopyError"))

export const WRITING_OPERATIONS = {
  "package.check": operation(
    () => Schema.Struct({ package: packageRefSchema() }),
    (params, { site }) =>
      Effect.gen(function* () {
        const pkg = yield* packageOf(site, params.package)
        return yield* Effect.as(changedDefinition(pkg, {}), describePackage(site, pkg))
      }).pipe(raising("PackageMetadataError"))
  ),
  "package.make": operation(
    () => Schema.Struct({ package: packageRefSchema(), destination: Schema.String, skipExisting: Schema.Boolean }),
    ({ destination, skipExisting, ...params }, call) =>
      Effect.gen(function* () {
        const { site } = call
        const making = { skipExisting, fillBase: fillingBy(call, "make_base"), fillRoot: fillingBy(call, "make_root") }
        const pkg = yield* packageOf(site, params.package)
        const { installed, skipped } = yield* makePackage(site, pkg, yield* writableLocation(destination), making)
        const describe = (variant: Variant) => describeVariant(site, variant)
        return { installed: installed.map(describe), skipped: skipped.map(describe) }
      }).pipe(inRepository)
  ),
  "variant.install": operation(
    () =>
      Schema.Struct({
        variant: variantRefSchema(),
        destination: Schema.String,
        overrides: portableSchema(),
        dryRun: Schema.Boolean
      }),
    ({ destination, overrides, dryRun, ...params }, { site }) =>
      Effect.gen(function* () {
        const variant = yield* variantOfRef(site, params.variant)
        const location = yield* writableLocation(destination)
        return describeIfAny(site, yield* installDefinition(site, variant, location, overrides, dryRun))
      }).pipe(inRepository)
  ),
  "package.copy": operation(copySchema, copy),
  "package.move": operation(
    () =>
      Schema.Struct({
        package: packageRefSchema(),
        destination: Schema.String,
        keepTimestamp: Schema.Boolean,
        force: Schema.Boolean
      }),
    ({ destination, keepTimestamp, force, ...params }, { site }) =>
      Effect.gen(function* () {
        const from = yield* placeOf(params.package)
        const location = yield* writableLocation(destination)
        yield* movePackage(site, from, location, { keepTimestamp, force })
        return describePackage(site, (yield* installedIn(site, { ...from, location })) as Package)
      }).pipe(raising("PackageMoveError"))
  ),
  /** Gives whether anything changed, or null if there is no such package. */
  "package.ignore": operation(
    () => Schema.Struct({ package: packageRefSchema(), ignored: Schema.Boolean, allowMissing: Schema.Boolean }),
    ({ ignored, allowMissing, ...params }, { site }) =>
      Effect.gen(function* () {
        const place = yield* placeOf(params.package)
        yield* undoAbandoned(site, place)
        if (!allowMissing && !(yield* isOccupied(site, place))) return null
        yield* guardHiding(site, place, ignored)
        return yield* setIgnored(place, ignored)
      }).pipe(inRepository)
  ),
  "package.remove": operation(
    () => Schema.Struct({ package: packageRefSchema() }),
    (params, { site }) =>
      Effect.gen(function* () {
        const place = yield* placeOf(params.package)
        if (!(yield* isOccupied(site, place))) return false
        yield* guardRemoval(site, [place])
        return yield* Effect.as(removePackage(site, place), true)
      }).pipe(inRepository)
  ),
  "family.remove": operation(
    () => Schema.Struct({ location: Schema.String, name: Schema.String, force: Schema.Boolean }),
    ({ location, name, force }, { site }) =>
      Effect.gen(function* () {
        const place = yield* placeOf({ location, name, version: "" })
        if (!(yield* exists(familyOf(place)))) return false
        yield* checkFamilyRemovable(site, place, force)
        yield* guardFamilyRemoval(site, place)
        return yield* Effect.as(removeFamily(site, place), true)
      }).pipe(inRepository)
  ),
  /** Gives the folders of the packages. */
  "repository.removeIgnored": operation(
    () =>
      Schema.Struct({ paths: Schema.NullOr(Schema.Array(Schema.String)), days: Schema.Number, dryRun: Schema.Boolean }),
    ({ paths, days, dryRun }, { site }) =>
      Effect.gen(function* () {
        const locations = new Set(yield* Effect.forEach(paths ?? writablePaths(site), writableLocation))
        const places = (yield* Effect.forEach(locations, (location) => ignoredFor(location, days))).flat()
        yield* guardRemoval(site, places)
        if (!dryRun) yield* Effect.forEach(places, (place) => removePackage(site, place))
        return places.map(baseOf)
      }).pipe(inRepository)
  )
}
