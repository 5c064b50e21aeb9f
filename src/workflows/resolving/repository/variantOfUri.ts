import * as Effect from "effect/Effect"
import { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { hasVariant, type Package, type Variant } from "../../../domain/package/package.ts"
import { isRemote } from "../../../domain/remote/address.ts"
import { isFamilyName } from "../../../domain/requirement/requirement.ts"
import { baseName, parentFolder } from "../../../domain/text/path.ts"
import { isVersion, versionOf } from "../../../domain/version/version.ts"
import type { Services, Site } from "../../site/site.ts"
import { fromWorkingFolder } from "../../support/files/files.ts"
import { locateVariants } from "./locateVariant.ts"
import { Repositories } from "./Repositories.ts"

export interface VariantPlace {
  readonly location: string
  readonly name: string
  readonly version: string
  readonly index: number | null
}

/** Ignored or not. Undefined if there is none. */
export const variantAt = (
  site: Site,
  { location, name, version, index }: VariantPlace
): Effect.Effect<Variant | undefined, InvalidFile, Services> =>
  Effect.gen(function* () {
    if (!isFamilyName(name) || !isVersion(version)) return undefined
    const repositories = yield* Repositories.open(site, [location], { withIgnored: true })
    yield* Effect.all(yield* repositories.list([name]))
    const [pkg] = yield* repositories.load([{ name, version: versionOf(version) }])
    if (pkg instanceof InvalidFile) return yield* pkg
    return pkg && (yield* hasVariant(pkg, index))
      ? (yield* locateVariants(site.settings, [{ package: pkg, index }]))[0]
      : undefined
  })

interface Reading {
  /** The family's folder. */
  readonly family: string
  readonly version: string
}

/** A package's folder is a version in a family, or a family with no versions. */
export const readingsOfBase = (base: string): Array<Reading> => [
  { family: parentFolder(base), version: baseName(base) },
  { family: base, version: "" }
]

/** Of the readings of a URL, most lead to where no remote repository is. That is an error only if all do. */
export const readingsWithRepository = (site: Site, readings: ReadonlyArray<Reading>) =>
  Effect.gen(function* () {
    if (!readings.some(({ family }) => isRemote(family))) return readings
    const [faults, usable] = yield* Effect.partition(readings, (reading) =>
      Effect.as(Repositories.open(site, [parentFolder(reading.family)]), reading)
    )
    return usable.length > 0 ? usable : yield* Effect.fail(faults[0] as InvalidFile)
  })

export const isMisread = ({ name, version, attributes }: Package): boolean =>
  attributes.version === name || attributes.name === version.text

/** From `REPOSITORY/NAME/VERSION/package.py[INDEX]`, or the same with no version. */
export const variantOfUri = (site: Site, uri: string): Effect.Effect<Variant, InvalidFile | Refusal, Services> =>
  Effect.gen(function* () {
    const [, file = "", digits] = /^(.+)\[(\d*)\]$/s.exec(uri) ?? []
    const base = parentFolder(isRemote(file) ? file : yield* fromWorkingFolder(file))
    const readings = file ? readingsOfBase(base) : []
    const found = yield* Effect.forEach(yield* readingsWithRepository(site, readings), ({ family, version }) =>
      variantAt(site, {
        location: parentFolder(family),
        name: baseName(family),
        version,
        index: digits ? Number(digits) : null
      })
    )
    // A name can look like a version, and then only the definition can tell which reading is meant.
    const likely = found.filter((each) => each && !isMisread(each.package))
    const variant = found.find((each) => each && each.package.attributes.name === each.package.name) ?? likely[0]
    return (
      variant ??
      (yield* new Refusal({
        code: "package-not-found",
        problem: `there is no variant ${uri}`,
        hint: "reeve context --show-uris prints them, like /packages/ink/1/package.py[0]"
      }))
    )
  })
