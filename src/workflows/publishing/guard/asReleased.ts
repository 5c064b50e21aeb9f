import * as Effect from "effect/Effect"
import { chooseVariants } from "../../../domain/build/plan.ts"
import { checkJoinable, indexOfVariant, variantKeysOf, withVariant } from "../../../domain/package/merge.ts"
import { baseOf, type PackagePlace } from "../../../domain/package/place.ts"
import { type Portable, portableOf } from "../../../domain/package/portable.ts"
import { installedIn } from "../../resolving/repository/packagePlace.ts"
import { currentSeconds } from "../../site/machine/clock.ts"
import type { Site } from "../../site/site.ts"

/** The definition that a release of these variants would leave in `place`. Undefined if it has them all already. */
export const asReleased = (site: Site, place: PackagePlace, source: Portable, variants: ReadonlyArray<string> = []) =>
  Effect.gen(function* () {
    const found = yield* installedIn(site, place)
    const installed = found && (yield* portableOf(found))
    const fresh = { ...source, data: { ...source.data, timestamp: yield* currentSeconds } }
    const keys = variantKeysOf(source)
    let released = installed
    for (const index of yield* chooseVariants(keys.length, variants)) {
      const key = index === null ? null : (keys[index] ?? [])
      yield* checkJoinable(released, fresh, key, baseOf(place))
      if (!released || indexOfVariant(released, key) === undefined) released = withVariant(released, fresh, key)
    }
    return released === installed ? undefined : released
  })
