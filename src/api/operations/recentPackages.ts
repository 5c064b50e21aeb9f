// A client's next request is usually about the context that it has just been given. Its definitions are then compared
// with their files, which costs far less than finding and parsing them again, and can never give a stale answer.
import * as Effect from "effect/Effect"
import type { Handle } from "../../domain/context/rxt.ts"
import { LARGEST_FILE } from "../../domain/errors/limits.ts"
import { hasVariant, type Package, type Variant } from "../../domain/package/package.ts"
import { Fs } from "../../services/Fs.ts"
import { locateVariants } from "../../workflows/resolving/repository/locateVariant.ts"
import type { Site } from "../../workflows/site/site.ts"

const MOST_PACKAGES = 4000

const recent = new WeakMap<Site, Map<string, Package>>()

const keyOf = ({ location, name, version }: Omit<Handle, "index">) => `${name} ${version.text} ${location}`

/** What CPython made of a file may be another next time, so it is not kept. */
export const rememberPackages = (site: Site, variants: ReadonlyArray<Variant>): void => {
  const packages = recent.get(site) ?? new Map<string, Package>()
  if (packages.size > MOST_PACKAGES) packages.clear()
  for (const { package: pkg } of variants) if (!pkg.definition.nature) packages.set(keyOf(pkg), pkg)
  recent.set(site, packages)
}

/** By handle, the variants whose packages are remembered and unchanged. */
export const recallVariants = (site: Site, handles: ReadonlyArray<Handle>) =>
  Effect.gen(function* () {
    const known = handles.flatMap((handle) => {
      const pkg = recent.get(site)?.get(keyOf(handle))
      const exists = pkg && hasVariant(pkg, handle.index)
      return pkg && exists?._tag === "Right" && exists.right ? [{ handle, package: pkg, index: handle.index }] : []
    })
    const files = known.map((each) => each.package.definition.file)
    const texts = yield* (yield* Fs).readTexts(files, LARGEST_FILE)
    const unchanged = known.filter((each, i) => each.package.definition.text === texts[i])
    const variants = yield* locateVariants(site.settings, unchanged)
    return new Map(unchanged.map(({ handle }, i) => [handle, variants[i] as Variant]))
  })
