// Adding a variant to an installed definition.

import * as Either from "effect/Either"
import { omitting } from "../collections/records.ts"
import { Refusal } from "../errors/errors.ts"
import { isList } from "../python/value.ts"
import { parseRequirements, textsOf } from "../requirement/requirement.ts"
import { type Variant, variantRequirements } from "./package.ts"
import { type Portable, RELEASE_ATTRIBUTES, writePackagePy } from "./portable.ts"

/** A variant's requirements in normal form; null for a package with no variants. */
export type VariantKey = ReadonlyArray<string> | null

export const variantKeysOf = ({ data: { variants } }: Portable): Array<ReadonlyArray<string>> =>
  (isList(variants) ? variants : []).map((written) => {
    const texts = isList(written) ? written.map(String) : []
    return Either.getOrElse(Either.map(parseRequirements(texts), textsOf), () => texts)
  })

/** Undefined if the package does not have it. */
export const indexOfVariant = (portable: Portable, key: VariantKey): number | null | undefined => {
  const keys = variantKeysOf(portable)
  if (!key) return keys.length === 0 ? null : undefined
  const index = keys.findIndex((each) => each.join(" ") === key.join(" "))
  return index >= 0 ? index : undefined
}

const substance = ({ data, code }: Portable): string =>
  writePackagePy({ data: omitting(data, ["variants", ...RELEASE_ATTRIBUTES]), code })

/** Whether two definitions differ only in their variants and in what a release adds. */
export const saysTheSame = (a: Portable, b: Portable): boolean => substance(a) === substance(b)

/** Says why `fresh` cannot join what is installed. */
export const checkJoinable = (
  installed: Portable | undefined,
  fresh: Portable,
  key: VariantKey,
  place: string
): Either.Either<void, Refusal> => {
  if (!installed) return Either.void
  const refuse = (problem: string) =>
    Either.left(
      new Refusal({
        code: "incompatible-package",
        problem: `the package in ${place} ${problem}`,
        hint: "remove it, or use another version"
      })
    )
  const theirs = installed.data
  const ours = fresh.data
  if (theirs.uuid && ours.uuid && theirs.uuid !== ours.uuid) return refuse(`has another uuid, ${theirs.uuid}`)
  if (variantKeysOf(installed).length > 0 !== (key !== null))
    return refuse(key ? "has no variants, and this one has" : "has variants, and this one has none")
  const staysToo = variantKeysOf(installed).some((each) => each.join(" ") !== key?.join(" "))
  return staysToo && !theirs.hashed_variants !== !ours.hashed_variants
    ? refuse("differs in hashed_variants")
    : Either.void
}

/** Variants that are there keep their indexes, which saved contexts refer to. A new variant leaves the release as it was. */
export const withVariant = (installed: Portable | undefined, fresh: Portable, key: VariantKey): Portable => {
  const earlier = installed ? variantKeysOf(installed) : []
  const isNew = !installed || indexOfVariant(installed, key) === undefined
  const kept = installed && isNew && saysTheSame(installed, fresh) ? installed.data : {}
  const data = omitting({ ...fresh.data, ...kept }, ["variants"])
  return { data: key ? { ...data, variants: isNew ? [...earlier, key] : earlier } : data, code: fresh.code }
}

export const keyOf = ({ package: pkg, index }: Variant) => {
  const requirements = variantRequirements(pkg, index)
  return requirements ? textsOf(requirements) : null
}
