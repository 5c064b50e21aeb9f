import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { CHANGES, type Difference, differencesBetween } from "../../../domain/context/difference.ts"
import { type Package, packageName, variantName } from "../../../domain/package/package.ts"
import { textsOf } from "../../../domain/requirement/requirement.ts"
import { paddedColumns, table } from "../../../domain/text/words.ts"
import { compareVersions, type Version } from "../../../domain/version/version.ts"
import { requireSolved, resolve } from "../../resolving/resolve/resolve.ts"
import type { Site } from "../../site/site.ts"
import { openRepositories } from "../packages/packages.ts"

/** What the context's request gives today, from the same repositories. */
export const resolveAgain = (site: Site, { request, paths, building }: Context) =>
  Effect.map(
    Effect.tap(resolve(site, { request: textsOf(request), paths, building }), requireSolved),
    ({ context }) => context
  )

const variantsNamed = ({ variants }: Context, name: string) =>
  variants.filter((variant) => variant.package.name === name).map(variantName)

/** A table of the packages that differ, or no lines at all. */
export const compareContexts = (site: Site, first: Context, second: Context, headings: readonly [string, string]) =>
  Effect.gen(function* () {
    yield* Effect.forEach([first, second], (context) => requireSolved({ context }))
    const repositories = yield* openRepositories(site, { paths: second.paths })
    const distance = (from: Package, to: Package) =>
      Effect.map(repositories.versionsOf(to.name, []), (versions) => {
        const upTo = (limit: Version) => versions.filter((version) => compareVersions(version, limit) <= 0).length
        const steps = upTo(to.version) - upTo(from.version)
        return `(${steps > 0 ? "+" : ""}${steps} versions)`
      })
    const differences = differencesBetween(first, second).toSorted(
      (a, b) => CHANGES.indexOf(a.change) - CHANGES.indexOf(b.change)
    )
    const rowOf = ({ name, change, from, to }: Difference) => {
      if (!from || !to) return Effect.succeed([from ? packageName(from) : "-", to ? packageName(to) : "-", ""])
      if (change === "order")
        return Effect.succeed([packageName(from), packageName(to), "(another place in the order)"])
      if (change === "variant")
        return Effect.succeed([...variantsNamed(first, name), ...variantsNamed(second, name), "(another variant)"])
      return Effect.map(distance(from, to), (note) => [packageName(from), packageName(to), note])
    }
    const rows = yield* Effect.forEach(differences, rowOf)
    return rows.length > 0 ? table([...headings, ""], rows, paddedColumns) : []
  })
