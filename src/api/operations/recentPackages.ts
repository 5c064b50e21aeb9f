// A client's next request is usually about the context that it has just been given. Its definitions are then compared
// with their files, which costs far less than finding and parsing them again, and can never give a stale answer.
import * as Effect from "effect/Effect"
import type { Handle } from "../../domain/context/rxt.ts"
import { LARGEST_FILE } from "../../domain/errors/limits.ts"
import { definitionNamesOf } from "../../domain/package/layout.ts"
import { hasVariant, type Package, type Variant } from "../../domain/package/package.ts"
import { Fs } from "../../services/Fs.ts"
import { openShelf } from "../../workflows/resolving/cache/Memory.ts"
import { bytesOf } from "../../workflows/resolving/cache/rememberingReader.ts"
import { locateVariants } from "../../workflows/resolving/repository/locateVariant.ts"
import type { Site } from "../../workflows/site/site.ts"

const recentPackages = (site: Site) => openShelf<Package>(site.settings, "package")

const keyOf = ({ location, name, version }: Omit<Handle, "index">) => `${name} ${version.text} ${location}`

/** A file of another name, put beside one of these, would take its place. */
const hasFirstName = ({ settings }: Site, { base, definition }: Package): boolean =>
  definition.file === `${base}/${definitionNamesOf(settings)[0]}`

/** What CPython made of a file may be another next time, so it is not kept. */
export const rememberPackages = (site: Site, variants: ReadonlyArray<Variant>): Effect.Effect<void> =>
  Effect.map(recentPackages(site), (shelf) => {
    for (const { package: pkg } of variants)
      if (pkg.base && !pkg.definition.nature) shelf?.set(keyOf(pkg), pkg, bytesOf(pkg.definition))
  })

/** By handle, the variants whose packages are remembered and unchanged. */
export const recallVariants = (site: Site, handles: ReadonlyArray<Handle>) =>
  Effect.gen(function* () {
    const shelf = yield* recentPackages(site)
    const known = handles.flatMap((handle) => {
      const pkg = shelf?.get(keyOf(handle))
      const exists = pkg?.version.text && hasFirstName(site, pkg) ? hasVariant(pkg, handle.index) : undefined
      return pkg && exists?._tag === "Right" && exists.right ? [{ handle, package: pkg, index: handle.index }] : []
    })
    const files = known.map((each) => each.package.definition.file)
    const texts = yield* (yield* Fs).readTexts(files, LARGEST_FILE)
    const unchanged = known.filter((each, i) => each.package.definition.text === texts[i])
    const variants = yield* locateVariants(site.settings, unchanged)
    return new Map(unchanged.map(({ handle }, i) => [handle, variants[i] as Variant]))
  })
