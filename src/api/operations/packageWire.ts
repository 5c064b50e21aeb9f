// How packages and variants cross to a client and back. A description has all that a client shows; a ref finds the
// package again.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile, Refusal } from "../../domain/errors/errors.ts"
import { hasVariant, type Package, packageName, packageUri, type Variant } from "../../domain/package/package.ts"
import { validatePackage } from "../../domain/package/validate.ts"
import { isFamilyName } from "../../domain/requirement/requirement.ts"
import { Schema } from "../../domain/schema/schema.ts"
import { isVersion, versionOf } from "../../domain/version/version.ts"
import { locateVariants } from "../../workflows/resolving/repository/locateVariant.ts"
import { Repositories } from "../../workflows/resolving/repository/Repositories.ts"
import type { Site } from "../../workflows/site/site.ts"
import { raising } from "./operation.ts"

const refFields = () => ({ location: Schema.String, name: Schema.String, version: Schema.String })

export const packageRefSchema = () => Schema.Struct(refFields())

export const variantRefSchema = () => Schema.Struct({ ...refFields(), index: Schema.NullOr(Schema.Int) })

export type PackageRef = ReturnType<typeof packageRefSchema>["Type"]
export type VariantRef = ReturnType<typeof variantRefSchema>["Type"]

const gone = (what: string, location: string) =>
  raising("ResourceNotFoundError")(
    new Refusal({
      code: "package-not-found",
      problem: `${location} has no ${what}`,
      hint: "it may have been removed or moved; look it up again"
    })
  )

/** Ignored or not. Undefined if there is none. */
export const findPackage = (site: Site, { location, name, version }: PackageRef) =>
  Effect.gen(function* () {
    if (!isFamilyName(name) || !isVersion(version)) return undefined
    const repositories = yield* Repositories.open(site, [location], { withIgnored: true })
    yield* Effect.all(yield* repositories.list([name]))
    const [pkg] = yield* repositories.load([{ name, version: versionOf(version) }])
    return pkg instanceof InvalidFile ? yield* pkg : pkg
  }).pipe(raising("ResourceError"))

export const packageOf = (site: Site, ref: PackageRef) =>
  Effect.gen(function* () {
    const written = [ref.name, ref.version].filter(Boolean).join("-")
    return (yield* findPackage(site, ref)) ?? (yield* gone(`package ${written}`, ref.location))
  })

export const variantOfRef = (site: Site, { index, ...ref }: VariantRef) =>
  Effect.gen(function* () {
    const pkg = yield* packageOf(site, ref)
    const exists = yield* raising("PackageMetadataError")(hasVariant(pkg, index))
    if (!exists) return yield* gone(`variant ${packageName(pkg)}[${index ?? ""}]`, ref.location)
    return (yield* locateVariants(site.settings, [{ package: pkg, index }]))[0] as Variant
  })

export const describePackage = (site: Site, pkg: Package) => ({
  location: pkg.location,
  name: pkg.name,
  version: pkg.version.text,
  base: pkg.base,
  uri: packageUri(pkg),
  is_local: pkg.location === site.localRepository,
  /** Left out for an outline from a cache; the client asks when it needs them. */
  attributes: pkg.definition.nature === "outline" ? undefined : pkg.attributes,
  invalid: Either.getOrUndefined(Either.flip(validatePackage(pkg)))?.message
})

export const describeVariant = (site: Site, variant: Variant) => ({
  ...describePackage(site, variant.package),
  index: variant.index,
  subpath: variant.subpath,
  root: variant.originalRoot ?? variant.root
})
