import * as Either from "effect/Either"
import type { InvalidFile } from "../errors/errors.ts"
import { type Attributes, isSpecial } from "../python/value.ts"
import type { Requirement } from "../requirement/requirement.ts"
import type { Release, ReleaseRequirements } from "../solver/questions.ts"
import { extensionsOf, hasExtensions } from "./extensions.ts"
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

const listIn = (pkg: Package, late: LateValues, attribute: LateAttribute["attribute"], index: number | null) =>
  requirementsIn(
    pkg,
    attribute,
    isLate(pkg, attribute) ? late[lateKey({ attribute, index })] : pkg.attributes[attribute]
  )

const requirementsOf = (pkg: Package, late: LateValues): Either.Either<ReleaseRequirements, InvalidFile> => {
  const shared = listIn(pkg, late, "requires", null)
  if (shared._tag === "Left") return Either.left(shared.left)
  const variants = variantsOf(pkg)
  if (variants._tag === "Left") return Either.left(variants.left)
  return Either.right({ shared: shared.right, variants: variants.right })
}

const requirementsForBuild = (pkg: Package, late: LateValues): Either.Either<ReleaseRequirements, InvalidFile> =>
  Either.flatMap(requirementsOf(pkg, late), ({ shared, variants }) => {
    const forBuild = (own: ReadonlyArray<Requirement>, index: number | null) =>
      Either.map(listIn(pkg, late, "build_requires", index), (extra) => [...own, ...extra])
    return variants.length === 0
      ? Either.map(forBuild(shared, null), (all): ReleaseRequirements => ({ shared: all, variants }))
      : Either.map(Either.all(variants.map(forBuild)), (all) => ({ shared, variants: all }))
  })

/** What the solver sees of a package. While `building`, its `build_requires` count too. */
export const releaseOf = (pkg: Package, building: boolean, late: LateValues = {}): Release => ({
  file: pkg.definition.file,
  timestamp: timestampOf(pkg),
  requirements: building ? requirementsForBuild(pkg, late) : requirementsOf(pkg, late)
})

/** The same with `provides` and `optional_requires`. */
export const withExtensions = (release: Release, pkg: Package): Release =>
  hasExtensions(pkg)
    ? {
        ...release,
        requirements: Either.zipWith(release.requirements, extensionsOf(pkg, pkg.name), (plain, extensions) => ({
          ...plain,
          extensions
        }))
      }
    : release

export const brokenRelease = (fault: InvalidFile): Release => ({
  file: fault.file,
  timestamp: Either.left(fault),
  requirements: Either.left(fault)
})
