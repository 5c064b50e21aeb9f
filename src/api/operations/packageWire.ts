// How packages and variants cross to a client and back. A description has all that a client shows; a ref finds the
// package again.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { isOutline } from "../../domain/cache/outline.ts"
import { InvalidFile, Refusal } from "../../domain/errors/errors.ts"
import {
  hasVariant,
  type Package,
  packageName,
  packageUri,
  type Variant,
  variantIndexes,
  variantsOf
} from "../../domain/package/package.ts"
import { bodyOf } from "../../domain/package/portable.ts"
import { validatePackage } from "../../domain/package/validate.ts"
import { functionSource } from "../../domain/python/module.ts"
import { type Attributes, isSpecial, type Value } from "../../domain/python/value.ts"
import { isFamilyName } from "../../domain/requirement/requirement.ts"
import { Schema } from "../../domain/schema/schema.ts"
import { memoize } from "../../domain/text/memoize.ts"
import { isVersion, versionOf } from "../../domain/version/version.ts"
import { VERSION_QUERIES } from "../../domain/worker/versionQueries.ts"
import { sourcePackage } from "../../workflows/publishing/build/sourcePackage.ts"
import { locateVariants } from "../../workflows/resolving/repository/locateVariant.ts"
import { Repositories } from "../../workflows/resolving/repository/Repositories.ts"
import type { Site } from "../../workflows/site/site.ts"
import { raising } from "./operation.ts"

export const refFields = () => ({
  location: Schema.String,
  name: Schema.String,
  version: Schema.String,
  /** For a package that is read from its source: the file, and what its `@early` functions are told. */
  developer: Schema.optional(
    Schema.Struct({ file: Schema.String, objects: Schema.Record({ key: Schema.String, value: Schema.Unknown }) })
  )
})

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

export const openWithIgnored = (site: Site, location: string) =>
  Repositories.open(site, [location], { withIgnored: true })

/** Ignored or not. Undefined if there is none. */
export const findPackage = (
  site: Site,
  { location, name, version, developer }: PackageRef,
  opening = openWithIgnored(site, location)
) =>
  Effect.gen(function* () {
    if (developer) return yield* sourcePackage(site, developer.file, developer.objects as Attributes)
    if (!isFamilyName(name) || !isVersion(version)) return undefined
    const repositories = yield* opening
    yield* Effect.all(yield* repositories.list([name]))
    const [pkg] = yield* repositories.load([{ name, version: versionOf(version) }])
    return pkg instanceof InvalidFile ? yield* pkg : pkg
  }).pipe(raising("ResourceError"))

export const packageOf = (site: Site, ref: PackageRef, opening = openWithIgnored(site, ref.location)) =>
  Effect.gen(function* () {
    const written = [ref.name, ref.version].filter(Boolean).join("-")
    return (yield* findPackage(site, ref, opening)) ?? (yield* gone(`package ${written}`, ref.location))
  })

export const variantOfRef = (site: Site, { index, ...ref }: VariantRef) =>
  Effect.gen(function* () {
    const pkg = yield* packageOf(site, ref)
    const exists = yield* raising("PackageMetadataError")(hasVariant(pkg, index))
    if (!exists) return yield* gone(`variant ${packageName(pkg)}[${index ?? ""}]`, ref.location)
    return (yield* locateVariants(site.settings, [{ package: pkg, index }]))[0] as Variant
  })

/** A function comes with its body and its includes, however the file was read. */
const withSource = ({ definition }: Package, value: Value): unknown => {
  if (!isSpecial(value, "code")) return value
  if (value.body !== null) return { ...value, body: bodyOf(`def f():${value.body}`) }
  const source = functionSource(definition.text, value.line) ?? ""
  const named = /^@include\(([^)]*)\)/m.exec(source)?.[1] ?? ""
  return { ...value, body: bodyOf(source), includes: named.match(/[\w.]+/g) ?? [] }
}

/** By attribute, since a client may read the sound attributes of an unsound package. */
const faultsOf = (pkg: Package): Record<string, string> | undefined => {
  if (Either.isRight(validatePackage(pkg))) return undefined
  return Object.fromEntries(
    Object.entries(pkg.attributes).flatMap(([name, value]) => {
      const checked = validatePackage({ definition: pkg.definition, attributes: { [name]: value } })
      return Either.isLeft(checked) ? [[name, `${checked.left.message}\nhint: ${checked.left.hint}`]] : []
    })
  )
}

const REQUEST_LISTS = ["requires", "build_requires", "private_build_requires", "variants"]

/** Gives an empty list for a text that does not parse. */
const answering = (question: string) =>
  memoize((text): ReadonlyArray<unknown> => {
    const answer = VERSION_QUERIES[question]?.(text, "")
    return answer?._tag === "Right" ? [question, text, answer.right] : []
  })

const versionAnswer = answering("version_key")
const requestAnswer = answering("requirement")

/** What `rez.version` would otherwise ask about these packages, one text at a time. */
const answersFor = (packages: ReadonlyArray<Package>) => {
  const versions = new Set<string>()
  const requests = new Set<string>()
  const gather = (value: Value | undefined): void => {
    if (typeof value === "string") requests.add(value)
    else if (Array.isArray(value)) value.forEach(gather)
  }
  for (const { version, attributes } of packages) {
    versions.add(version.text)
    for (const list of REQUEST_LISTS) gather(attributes[list])
  }
  return [...Array.from(versions, versionAnswer), ...Array.from(requests, requestAnswer)].filter(
    ({ length }) => length > 0
  )
}

const contentsOf = (pkg: Package) => {
  const hasCode = Object.values(pkg.attributes).some((value) => isSpecial(value, "code"))
  const withSources = () =>
    Object.fromEntries(Object.entries(pkg.attributes).map(([name, value]) => [name, withSource(pkg, value)]))
  return { attributes: hasCode ? withSources() : pkg.attributes, faults: faultsOf(pkg) }
}

const factsOf = (site: Site, pkg: Package) => {
  // For an outline, the client asks when it needs them.
  const contents = isOutline(pkg.definition) ? undefined : contentsOf(pkg)
  return {
    location: pkg.location,
    name: pkg.name,
    version: pkg.version.text,
    base: pkg.base,
    uri: packageUri(pkg),
    is_local: pkg.location === site.localRepository,
    attributes: contents?.attributes,
    faults: contents?.faults
  }
}

const placeOf = ({ index, subpath, root, originalRoot }: Variant) => ({ index, subpath, root: originalRoot ?? root })

export const describePackage = (site: Site, pkg: Package) => ({ ...factsOf(site, pkg), answers: answersFor([pkg]) })

export const describeVariant = (site: Site, variant: Variant) => ({
  ...describePackage(site, variant.package),
  ...placeOf(variant)
})

/** The first carries the answers for all. */
export const describeVariants = (site: Site, variants: ReadonlyArray<Variant>) =>
  variants.map((variant, i) =>
    Object.assign(factsOf(site, variant.package), placeOf(variant), {
      answers: i === 0 ? answersFor(variants.map((each) => each.package)) : undefined
    })
  )

/** With the places of their variants. The first carries the answers for all. */
export const describePackages = (site: Site, packages: ReadonlyArray<Package>) =>
  Effect.forEach(packages, (pkg, i) => {
    const count = Either.getOrElse(variantsOf(pkg), () => []).length
    const chosen = variantIndexes(count).map((index) => ({ package: pkg, index }))
    return Effect.map(locateVariants(site.settings, chosen), (variants) => ({
      ...factsOf(site, pkg),
      places: isOutline(pkg.definition) ? undefined : variants.map(placeOf),
      answers: i === 0 ? answersFor(packages) : undefined
    }))
  })
