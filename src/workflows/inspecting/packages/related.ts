// The families that point at a family: by requiring it, or by being its plugins.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { extensionsOf } from "../../../domain/package/extensions.ts"
import { type Package, variantOf } from "../../../domain/package/package.ts"
import { isSpecial } from "../../../domain/python/value.ts"
import { dependentsOf, familiesNeeded, PRIVATE } from "../../../domain/query/dependents.ts"
import { compareText } from "../../../domain/text/words.ts"
import { warn } from "../../site/messages.ts"
import { namesInAttribute, valueOfAttribute } from "../../site/python/attributeOf.ts"
import type { Services, Site } from "../../site/site.ts"
import {
  latestOfAll,
  latestPackage,
  noSuchPackage,
  openRepositories,
  type Where,
  withCachedRepositories
} from "./packages.ts"

export interface DependsOptions extends Where {
  readonly depth?: number | undefined
  readonly buildRequires?: boolean
  readonly privateBuildRequires?: boolean
}

/** One unreadable package must not hide what is known of the others. */
const forEachReadable = <A>(
  site: Site,
  packages: ReadonlyArray<Package | InvalidFile>,
  read: (pkg: Package) => Effect.Effect<A, InvalidFile, Services>
) =>
  Effect.gen(function* () {
    const results = new Map<string, A>()
    for (const pkg of packages) {
      const reading = pkg instanceof InvalidFile ? Either.left(pkg) : read(pkg)
      const result = Either.isEither(reading)
        ? Either.merge(reading as Either.Either<A, InvalidFile>)
        : yield* Effect.merge(reading)
      if (result instanceof InvalidFile) yield* warn(site.settings, `passed over: ${result.message}`)
      else results.set((pkg as Package).name, result)
    }
    return results
  })

/** Only the latest version of each family counts. */
export const findDependents = (site: Site, target: string, options: DependsOptions) =>
  withCachedRepositories(site, options, (repositories) =>
    Effect.gen(function* () {
      const latest = yield* latestOfAll(repositories, options.privateBuildRequires ? "whole" : "outline")
      const { solver_extensions } = site.settings
      const isProvided = (pkg: Package | InvalidFile) =>
        !(pkg instanceof InvalidFile) &&
        Either.getOrUndefined(extensionsOf(pkg, pkg.name))?.provides.some(({ name }) => name === target)
      if (!repositories.familyNames().includes(target) && !(solver_extensions && latest.some(isProvided)))
        return yield* noSuchPackage(repositories, target)
      const lists = [
        "requires",
        ...(solver_extensions ? ["optional_requires"] : []),
        ...(options.buildRequires ? ["build_requires"] : []),
        ...(options.privateBuildRequires ? [PRIVATE] : [])
      ]
      const needs = yield* forEachReadable(site, latest, (pkg) =>
        lists.some((list) => isSpecial(pkg.attributes[list], "code"))
          ? Effect.flatMap(
              Effect.forEach(lists, (list) => valueOfAttribute(site, variantOf(pkg, null), list)),
              (values) => familiesNeeded(pkg, lists, values, target)
            )
          : familiesNeeded(
              pkg,
              lists,
              lists.map((list) => pkg.attributes[list]),
              target
            )
      )
      return dependentsOf(target, needs, options.depth)
    })
  )

export const findPlugins = (site: Site, request: string, where: Where) =>
  Effect.gen(function* () {
    const repositories = yield* openRepositories(site, where)
    const host = yield* latestPackage(repositories, request)
    if (!(yield* valueOfAttribute(site, variantOf(host, null), "has_plugins"))) return []
    const hosts = yield* forEachReadable(site, yield* latestOfAll(repositories, "whole"), (pkg) =>
      namesInAttribute(site, variantOf(pkg, null), "plugin_for")
    )
    return [...hosts]
      .flatMap(([name, names]) => (name !== host.name && names.includes(host.name) ? name : []))
      .sort(compareText)
  })
