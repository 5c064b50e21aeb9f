import * as Effect from "effect/Effect"
import { chooseVariants } from "../../domain/build/plan.ts"
import { Refusal } from "../../domain/errors.ts"
import { type Package, packageName, type Variant, variantName, variantsOf } from "../../domain/package/package.ts"
import { portableOf } from "../../domain/package/portable.ts"
import type { Attributes } from "../../domain/python/value.ts"
import { qualifiedName } from "../../domain/requirement/requirement.ts"
import { showProgress } from "../site/messages.ts"
import type { Site } from "../site/site.ts"
import { type CopyOptions, copyVariant, keyOf } from "./copyVariant.ts"
import { variantOf } from "./locateVariant.ts"
import { isRelocatable } from "./portability.ts"
import { installedIn, planVariant, type Slot } from "./store.ts"
import { isOccupied, requireOccupied, setIgnored } from "./upkeep.ts"

export interface CopyPackageOptions extends CopyOptions {
  readonly overwrite?: boolean
  readonly force?: boolean
  readonly dryRun?: boolean
}

/** Everything is checked before anything is copied. Gives a line for each variant. */
export const copyVariants = (
  site: Site,
  variants: ReadonlyArray<Variant>,
  location: string,
  options: CopyPackageOptions
) =>
  Effect.gen(function* () {
    const changes: Attributes = options.changes ?? {}
    const plans = yield* Effect.forEach(variants, (variant) =>
      Effect.gen(function* () {
        const { package: pkg } = variant
        if (!options.force && !(yield* isRelocatable(site, variant)))
          return yield* new Refusal({
            problem: `${packageName(pkg)} cannot be relocated`,
            hint: "give --force to do it anyway"
          })
        const { data, code } = yield* portableOf(pkg)
        const plan = yield* planVariant(site, location, { data: { ...data, ...changes }, code }, keyOf(variant))
        if (
          plan.slot.location === pkg.location &&
          plan.slot.name === pkg.name &&
          plan.slot.version.key === pkg.version.key
        )
          return yield* new Refusal({
            problem: `${packageName(pkg)} cannot be copied onto itself`,
            hint: "give another repository, name or version"
          })
        return { variant, ...plan }
      })
    )
    return yield* Effect.forEach(plans, ({ variant, isInstalled, root }) =>
      Effect.gen(function* () {
        if (isInstalled && !options.overwrite)
          return `${variantName(variant)} is in ${root} already; --overwrite replaces it`
        if (options.dryRun) return `${variantName(variant)} would be copied to ${root}`
        yield* showProgress(site.settings, `copying ${variantName(variant)}`)
        yield* copyVariant(site, variant, location, options)
        return `${variantName(variant)} was copied to ${root}`
      })
    )
  })

export const variantsIn = (pkg: Package, asked: ReadonlyArray<string> = []) =>
  Effect.gen(function* () {
    return (yield* chooseVariants((yield* variantsOf(pkg)).length, asked)).map((index) => variantOf(pkg, index))
  })

/** Copies a package to `location`, and hides the original. */
export const movePackage = (site: Site, from: Slot, location: string, options: CopyPackageOptions) =>
  Effect.gen(function* () {
    const [to, name] = [{ ...from, location }, qualifiedName(from.name, from.version)]
    yield* requireOccupied(site, from)
    if (from.version.text === "")
      return yield* new Refusal({
        problem: `${name} has no version, so it cannot be hidden`,
        hint: "use cp, and then rm"
      })
    // One that was moved away earlier is still there, hidden, and comes back by being shown.
    const isThere = yield* isOccupied(site, to)
    if (isThere && !(yield* setIgnored(to, false)))
      return yield* new Refusal({ problem: `${name} is in ${location} already`, hint: "remove one of the two" })
    const variants = isThere ? [] : yield* variantsIn((yield* installedIn(site, from)) as Package)
    const lines = yield* copyVariants(site, variants, location, options)
    yield* setIgnored(from, true)
    return lines
  })
