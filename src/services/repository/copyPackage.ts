import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors.ts"
import { packageName, type Variant, variantName } from "../../domain/package/package.ts"
import { portableOf } from "../../domain/package/portable.ts"
import type { Attributes } from "../../domain/python/value.ts"
import { type Site, showProgress } from "../site/site.ts"
import { type CopyOptions, copyVariant, keyOf } from "./copyVariant.ts"
import { isRelocatable } from "./portability.ts"
import { planVariant } from "./store.ts"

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
