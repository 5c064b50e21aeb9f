// The solver and the link planner over plain data.
import * as Either from "effect/Either"
import { type InvalidText, ResolveFailed } from "../domain/errors/errors.ts"
import { describeReason } from "../domain/explain/describe.ts"
import { explain } from "../domain/explain/explain.ts"
import { planLinks as planning } from "../domain/link/plan.ts"
import type { FolderEntry } from "../domain/link/tree.ts"
import { type Offer, withoutRepositories } from "../domain/manifest/offers.ts"
import { parseRequirements, qualifiedName, textsOf } from "../domain/requirement/requirement.ts"
import { Catalog } from "../domain/solver/catalog.ts"
import { solve as solving } from "../domain/solver/solve.ts"
import { parseVersion } from "../domain/version/version.ts"

export interface PackageData {
  readonly name: string
  readonly version: string
  readonly requires?: ReadonlyArray<string>
  readonly variants?: ReadonlyArray<ReadonlyArray<string>>
}

export interface Solution {
  /** In the order that their commands run. `variant` is null for a package that has none. */
  readonly packages: ReadonlyArray<{ readonly name: string; readonly version: string; readonly variant: number | null }>
  readonly ephemerals: ReadonlyArray<string>
}

/** The answer that rez gives to `request` among `packages`, with its default settings and no implicit requests. */
export const solve = (
  packages: ReadonlyArray<PackageData>,
  request: ReadonlyArray<string>
): Either.Either<Solution, InvalidText | ResolveFailed> =>
  Either.gen(function* () {
    const families = new Map<string, Map<string, Offer>>()
    for (const { name, version: text, requires = [], variants = [] } of packages) {
      const version = yield* parseVersion(text)
      const offer = {
        version,
        requires: yield* parseRequirements(requires),
        variants: yield* Either.all(variants.map(parseRequirements)),
        file: qualifiedName(name, version)
      }
      const family = families.get(name) ?? new Map()
      if (!family.has(version.key)) families.set(name, family.set(version.key, offer))
    }
    const offers = new Map([...families].map(([name, family]) => [name, [...family.values()]]))
    const catalog = new Catalog({
      filters: [],
      orderers: [],
      variantSelectMode: "version_priority",
      errorOnMissingVariantRequires: true
    })
    const inputs = { request: yield* parseRequirements(request), implicits: [] }
    const outcome = withoutRepositories(solving(catalog, inputs.request), { offers })
    if (outcome._tag === "Solved")
      return {
        packages: outcome.packages.map(({ name, version, variant }) => ({ name, version: version.text, variant })),
        ephemerals: textsOf(outcome.ephemerals)
      }
    if (outcome._tag === "Unreadable")
      return yield* Either.left(new ResolveFailed({ description: outcome.fault.message, hint: undefined }))
    const reason = withoutRepositories(explain(catalog, inputs, outcome), { offers })
    return yield* Either.left(new ResolveFailed({ description: describeReason(reason), hint: undefined, reason }))
  })

export interface TreeData {
  readonly name: string
  readonly root: string
  /** Paths below the root. */
  readonly files: ReadonlyArray<string>
}

export interface LinkPlan {
  /** To be made, each after its parent. */
  readonly folders: ReadonlyArray<string>
  readonly links: ReadonlyArray<readonly [path: string, target: string]>
  readonly conflicts: ReadonlyArray<{ readonly path: string; readonly winner: string; readonly loser: string }>
}

/** Merges trees into one folder with the fewest links. Of two files the first tree's wins. */
export const planLinks = (trees: ReadonlyArray<TreeData>): LinkPlan => {
  const listings = new Map<string, Map<string, FolderEntry>>()
  for (const { root, files } of trees)
    for (const parts of files.map((file) => file.split("/")))
      parts.forEach((name, depth) => {
        const folder = [root, ...parts.slice(0, depth)].join("/")
        listings.set(
          folder,
          (listings.get(folder) ?? new Map()).set(name, { name, kind: depth < parts.length - 1 ? "folder" : "file" })
        )
      })
  const asking = planning(trees, { prefix: "", whole: true })
  let step = asking.next([])
  // With no links among the files and no scripts, only listings are asked for.
  while (!step.done) step = asking.next(step.value.paths.map((path) => [...(listings.get(path)?.values() ?? [])]))
  const { folders, links, conflicts } = step.value
  return { folders, links, conflicts }
}
