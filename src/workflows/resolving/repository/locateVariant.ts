import * as Effect from "effect/Effect"
import type { Settings } from "../../../domain/config/table.ts"
import { type Variant, variantOf } from "../../../domain/package/package.ts"
import { absolutePath, joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { namesInAny } from "../../support/files/files.ts"

const throughShortLink = (variant: Variant, base: string, linksFolder: string): Effect.Effect<Variant, never, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const folder = joinPath(base, linksFolder)
    const [names = []] = yield* namesInAny([folder])
    for (const name of names) {
      const root = joinPath(folder, name)
      const target = yield* fs.readLink(root)
      if (target && absolutePath(folder, target) === variant.root)
        return { ...variant, subpath: `${linksFolder}/${name}`, root }
    }
    return variant
  })

export const locateVariants = (
  settings: Settings,
  chosen: ReadonlyArray<Pick<Variant, "package" | "index">>
): Effect.Effect<Array<Variant>, never, Fs> =>
  Effect.gen(function* () {
    const linksFolder = settings.use_variant_shortlinks && settings.variant_shortlinks_dirname
    const variants: Array<Variant> = []
    for (const { package: pkg, index } of chosen) {
      const variant = variantOf(pkg, index)
      const mayHaveLink = linksFolder && !pkg.remote && pkg.base && index !== null && pkg.attributes.hashed_variants
      variants.push(mayHaveLink ? yield* throughShortLink(variant, pkg.base, linksFolder) : variant)
    }
    return variants
  })
