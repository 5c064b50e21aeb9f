import * as Either from "effect/Either"
import type { InvalidFile } from "../errors.ts"
import { type Attributes, isSpecial } from "../python/value.ts"
import type { Requirement } from "../requirement/requirement.ts"
import type { Release, ReleaseRequirements } from "../solver/questions.ts"
import { type Package, requirementsIn, timestampOf, variantIndexes, variantsOf } from "./package.ts"

/** A `@late` attribute that has to be evaluated, for the package or for one of its variants. */
export interface LateAttribute {
  readonly attribute: "requires" | "build_requires"
  readonly index: number | null
}

/** The values of a package's `lateAttributes`, under their `lateKey`. */
export type LateValues = Attributes

export const lateKey = ({ attribute, index }: LateAttribute): string => `${attribute}[${index ?? ""}]`

const isLate = (pkg: Package, attribute: string): boolean => isSpecial(pkg.attributes[attribute], "code")

export const lateAttributes = (pkg: Package, building: boolean): Array<LateAttribute> => {
  const late: Array<LateAttribute> = isLate(pkg, "requires") ? [{ attribute: "requires", index: null }] : []
  if (!building || !isLate(pkg, "build_requires")) return late
  const variants = Either.getOrElse(variantsOf(pkg), () => [])
  const indexes = variantIndexes(variants.length)
  return [...late, ...indexes.map((index) => ({ attribute: "build_requires" as const, index }))]
}

const requirementsOf = (
  pkg: Package,
  building: boolean,
  late: LateValues
): Either.Either<ReleaseRequirements, InvalidFile> => {
  const read = (attribute: LateAttribute["attribute"], index: number | null) =>
    requirementsIn(
      pkg,
      attribute,
      isLate(pkg, attribute) ? late[lateKey({ attribute, index })] : pkg.attributes[attribute]
    )
  const plain = Either.zipWith(read("requires", null), variantsOf(pkg), (shared, variants) => ({ shared, variants }))
  if (!building || Either.isLeft(plain)) return plain
  const { shared, variants } = plain.right
  const forBuild = (own: ReadonlyArray<Requirement>, index: number | null) =>
    Either.map(read("build_requires", index), (extra) => [...own, ...extra])
  return variants.length === 0
    ? Either.map(forBuild(shared, null), (all) => ({ shared: all, variants }))
    : Either.map(Either.all(variants.map(forBuild)), (all) => ({ shared, variants: all }))
}

/** What the solver sees of a package. While `building`, its `build_requires` count too. */
export const releaseOf = (pkg: Package, building: boolean, late: LateValues = {}): Release => ({
  file: pkg.definition.file,
  timestamp: timestampOf(pkg),
  requirements: requirementsOf(pkg, building, late)
})

export const brokenRelease = (fault: InvalidFile): Release => ({
  file: fault.file,
  timestamp: Either.left(fault),
  requirements: Either.left(fault)
})
