import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { writeRxt } from "../../../domain/context/rxt.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { packageName, type Variant } from "../../../domain/package/package.ts"
import { isRemote, withoutCredentials } from "../../../domain/remote/address.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { listed } from "../../../domain/text/words.ts"
import { Fs } from "../../../services/Fs.ts"
import { fetchPayloads } from "../../resolving/payloads/fetchPayloads.ts"
import { isRelocatable } from "../../resolving/repository/portability.ts"
import { settle } from "../../resolving/repository/unfinished.ts"
import { requireSolved } from "../../resolving/resolve/resolve.ts"
import { showProgress } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { exists, fromWorkingFolder } from "../../support/files/files.ts"
import { yamlOf } from "../../support/files/yaml.ts"
import { holderFor, holding } from "../../support/locks/holding.ts"
import { copyVariant } from "../copy/copyVariant.ts"
import { patchLibraries } from "./libraries.ts"

export interface BundleOptions {
  readonly skipNonRelocatable?: boolean
  readonly force?: boolean
  readonly noLibPatch?: boolean
}

const fill = (site: Site, context: Context, chosen: ReadonlyArray<Variant>, aside: string, options: BundleOptions) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const repository = joinPath(aside, "packages")
    yield* fs.makeFolder(repository)
    yield* fs.writeText(joinPath(repository, "settings.yaml"), "disable_memcached: true\n")
    const copies = new Map<Variant, Variant>()
    for (const variant of chosen) {
      yield* showProgress(site.settings, `copying ${packageName(variant.package)}`)
      yield* settle(site, variant.package)
      const copy = yield* copyVariant(site, variant, repository, { keepTimestamp: true })
      if (copy) copies.set(variant, copy)
    }
    const logs = options.noLibPatch ? [] : yield* patchLibraries(site, copies)
    const variants = context.variants.map((variant) => {
      const copy = copies.get(variant)
      // A relative location lets the bundle move.
      return copy ? { ...copy, package: { ...copy.package, location: "packages" } } : variant
    })
    yield* fs.writeText(joinPath(aside, "context.rxt"), writeRxt({ ...context, variants, packageCaching: false }))
    yield* fs.writeText(joinPath(aside, "bundle.yaml"), yield* yamlOf({ logs, reeve_format: 1 }))
  })

/** Copies a context and its packages into a folder that works from anywhere. The folder appears whole, or not at all. */
export const makeBundle = (site: Site, context: Context, path: string, options: BundleOptions) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    if (isRemote(path))
      return yield* new Refusal({
        code: "invalid-value",
        problem: `a bundle is a folder, so it cannot be made at ${withoutCredentials(path)}`,
        hint: "make it in a folder, and copy that"
      })
    const folder = yield* fromWorkingFolder(path)
    yield* requireSolved({ context })
    if (yield* exists(folder))
      return yield* new Refusal({
        code: "already-exists",
        problem: `${folder} exists already`,
        hint: "choose a new folder"
      })
    const chosen = options.force
      ? context.variants
      : yield* Effect.filter(context.variants, (variant) => isRelocatable(site, variant))
    const fixed = context.variants
      .filter((variant) => !chosen.includes(variant))
      .map((variant) => packageName(variant.package))
    if (fixed.length > 0 && !options.skipNonRelocatable)
      return yield* new Refusal({
        code: "not-relocatable",
        problem: `${listed(fixed)} cannot be relocated`,
        hint: "give --skip-non-relocatable to use such packages where they are, or --force"
      })
    yield* fetchPayloads(site, chosen)
    yield* fs.makeFolder(parentFolder(folder))
    // Always the same name, so that a rerun removes what a killed run left.
    const aside = joinPath(parentFolder(folder), `.reeve-bundle-${baseName(folder)}`)
    yield* fs.remove(aside).pipe(
      Effect.andThen(fill(site, { ...context, paths: [joinPath(folder, "packages")] }, chosen, aside, options)),
      Effect.andThen(fs.rename(aside, folder)),
      Effect.onError(() => Effect.ignore(fs.remove(aside))),
      holding({ path: `${aside}.lock`, what: folder, holder: yield* holderFor("bundle") })
    )
  })
