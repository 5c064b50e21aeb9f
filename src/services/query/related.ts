// The families that point at a family: by requiring it, or by being its plugins.
import * as Effect from "effect/Effect"
import { InvalidFile, Refusal } from "../../domain/errors.ts"
import { type Package, packageName, requirementsIn, variantsOf } from "../../domain/package/package.ts"
import { dependentsOf } from "../../domain/query/dependents.ts"
import { compareText } from "../../domain/text/words.ts"
import { variantOf } from "../repository/locateVariant.ts"
import { type Services, type Site, warn } from "../site/site.ts"
import {
  latestOfAll,
  latestPackage,
  namesInAttribute,
  noSuchPackage,
  openRepositories,
  valueOfAttribute,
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
      const result = pkg instanceof InvalidFile ? pkg : yield* Effect.merge(read(pkg))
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
      if (!repositories.familyNames().includes(target)) return yield* noSuchPackage(repositories, target)
      const needs = yield* forEachReadable(site, latest, (pkg) =>
        Effect.gen(function* () {
          const read = (attribute: string) =>
            Effect.flatMap(valueOfAttribute(site, variantOf(pkg, null), attribute), (value) =>
              requirementsIn(pkg, attribute, value ?? [])
            )
          const all = [...(yield* read("requires")), ...(yield* variantsOf(pkg)).flat()]
          if (options.buildRequires) all.push(...(yield* read("build_requires")))
          // What is private to a build is not passed on, so it counts only as a direct need.
          if (options.privateBuildRequires)
            all.push(...(yield* read("private_build_requires")).filter(({ name }) => name === target))
          return new Set(all.flatMap(({ name, kind }) => (kind === "needs" ? name : [])))
        })
      )
      return dependentsOf(target, needs, options.depth)
    })
  )

export const findPlugins = (site: Site, request: string, where: Where) =>
  Effect.gen(function* () {
    const repositories = yield* openRepositories(site, where)
    const host = yield* latestPackage(repositories, request)
    if (!(yield* valueOfAttribute(site, variantOf(host, null), "has_plugins")))
      return yield* new Refusal({
        problem: `${packageName(host)} takes no plugins`,
        hint: "a package that does has has_plugins = True"
      })
    const hosts = yield* forEachReadable(site, yield* latestOfAll(repositories, "whole"), (pkg) =>
      namesInAttribute(site, variantOf(pkg, null), "plugin_for")
    )
    return [...hosts]
      .flatMap(([name, names]) => (name !== host.name && names.includes(host.name) ? name : []))
      .sort(compareText)
  })
