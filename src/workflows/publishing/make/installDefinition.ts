// Installing a variant's definition for a program that makes the payload itself.
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { indexOfVariant, keyOf, saysTheSame } from "../../../domain/package/merge.ts"
import { type Package, type Variant, variantOf } from "../../../domain/package/package.ts"
import { placeFor } from "../../../domain/package/place.ts"
import { type Portable, portableOf, withChanges } from "../../../domain/package/portable.ts"
import { validatePackage } from "../../../domain/package/validate.ts"
import { isFamilyName } from "../../../domain/requirement/requirement.ts"
import { quoted } from "../../../domain/text/words.ts"
import { parseVersion } from "../../../domain/version/version.ts"
import { installedIn } from "../../resolving/repository/packagePlace.ts"
import { currentSeconds } from "../../site/machine/clock.ts"
import type { Site } from "../../site/site.ts"
import { includesOf } from "../copy/copyVariant.ts"
import { changingVariant, type Installation, recordAlone } from "../store/store.ts"

const refuse = (problem: string, hint: string) => new Refusal({ code: "invalid-value", problem, hint })

/** A package's definition with a caller's changes. The result is checked, as its name and version become folders. */
export const changedDefinition = (pkg: Package, changes: Partial<Portable>) =>
  Effect.gen(function* () {
    if ("variants" in { ...changes.data, ...changes.code })
      return yield* refuse("variants cannot be overridden", "make a package that has the variants you want")
    const portable = withChanges(yield* portableOf(pkg), changes)
    const { name, version = "" } = portable.data
    if (typeof name !== "string" || !isFamilyName(name))
      return yield* refuse(`${quoted(String(name))} is not a package name`, "use letters, digits and underscores")
    yield* validatePackage({ definition: pkg.definition, attributes: portable.data })
    yield* parseVersion(String(version))
    return portable
  })

/** The variant as it is in a repository now, ignored or not. */
export const installedVariant = (site: Site, { location, portable, key }: Installation) =>
  Effect.gen(function* () {
    const pkg = yield* installedIn(site, placeFor(location, portable))
    if (!pkg) return undefined
    const index = indexOfVariant(yield* portableOf(pkg), key)
    return index === undefined ? undefined : variantOf(pkg, index)
  })

/** The same, but only if its definition would stay as it is. */
export const installedAlike = (site: Site, installation: Installation) =>
  Effect.gen(function* () {
    const variant = yield* installedVariant(site, installation)
    return variant && saysTheSame(yield* portableOf(variant.package), installation.portable) ? variant : undefined
  })

export const stamped = (portable: Portable) =>
  Effect.map(currentSeconds, (now) => withChanges(portable, { data: { timestamp: portable.data.timestamp ?? now } }))

/** A dry run gives the variant only if it is there already. */
export const installDefinition = (site: Site, variant: Variant, location: string, changes: Portable, dryRun: boolean) =>
  Effect.gen(function* () {
    const portable = yield* stamped(yield* changedDefinition(variant.package, changes))
    const installation = { location, portable, key: keyOf(variant) }
    const present = yield* installedAlike(site, installation)
    if (dryRun || (present && Object.keys(changes.data).length === 0)) return present
    const includes = yield* includesOf(variant.package.base)
    return yield* changingVariant(site, installation, (change) => recordAlone(site, installation, change, includes))
  })
