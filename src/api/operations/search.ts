// Finding packages, outside any resolve.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Failure, Refusal } from "../../domain/errors/errors.ts"
import { hidingRule, parseFilter, parseRule, writtenFilterSchema } from "../../domain/package/filter.ts"
import { isFamilyName } from "../../domain/requirement/requirement.ts"
import { Schema } from "../../domain/schema/schema.ts"
import { quoted } from "../../domain/text/words.ts"
import { parseRange } from "../../domain/version/parseRange.ts"
import { contains } from "../../domain/version/range.ts"
import { parseVersion } from "../../domain/version/version.ts"
import { completeRequest } from "../../workflows/inspecting/packages/completeRequest.ts"
import { listFamilyPlaces, listPackages, packageOfUri } from "../../workflows/inspecting/packages/listing.ts"
import { findDependents, findPlugins } from "../../workflows/inspecting/packages/related.ts"
import type { Site } from "../../workflows/site/site.ts"
import { fromWorkingFolder } from "../../workflows/support/files/files.ts"
import { describeGraph } from "./graphs.ts"
import { operation, raising } from "./operation.ts"
import { describePackages } from "./packageWire.ts"

const pathsSchema = () => Schema.optional(Schema.Array(Schema.String))

const searching = (site: Site, paths: ReadonlyArray<string> | undefined): Site =>
  paths ? { ...site, settings: Object.create(site.settings, { packages_path: { value: paths } }) } : site

const badName = (name: string) =>
  raising("PackageRequestError")(
    new Refusal({
      code: "invalid-value",
      problem: `${quoted(name)} is not a package's name`,
      hint: "give the name alone, and the versions as a range"
    })
  )

const raisingNotFound = <A, E extends Failure, R>(effect: Effect.Effect<A, E, R>) =>
  Effect.catchIf(effect, isNotFound, (failure) => raising("PackageFamilyNotFoundError")(Effect.fail(failure)))

const isNotFound = (failure: Failure): boolean => failure.code === "package-not-found"

export const SEARCH_OPERATIONS = {
  "families.list": operation(
    () => Schema.Struct({ paths: pathsSchema(), name: Schema.optional(Schema.String) }),
    ({ paths, name }, { site }) => listFamilyPlaces(site, paths ?? site.settings.packages_path, name)
  ),
  "packages.list": operation(
    () =>
      Schema.Struct({
        name: Schema.String,
        range: Schema.String,
        paths: pathsSchema(),
        latest: Schema.optional(Schema.Boolean),
        ignored: Schema.optional(Schema.Boolean)
      }),
    ({ name, range, paths, latest = false, ignored = false }, { site }) =>
      Effect.gen(function* () {
        if (!isFamilyName(name)) return yield* badName(name)
        const allowed = yield* parseRange(range)
        const found = yield* listPackages(site, paths ?? site.settings.packages_path, name, {
          accepts: (version) => contains(allowed, version),
          latestOnly: latest,
          withIgnored: ignored
        })
        return yield* describePackages(site, found)
      })
  ),
  "package.at": operation(
    () => Schema.Struct({ uri: Schema.String, paths: pathsSchema() }),
    ({ uri, paths }, { site }) =>
      Effect.gen(function* () {
        const found = yield* packageOfUri(site, yield* fromWorkingFolder(uri), paths)
        return found && (yield* describePackages(site, [found]))[0]
      })
  ),
  "packages.complete": operation(
    () => Schema.Struct({ prefix: Schema.String, families: Schema.Boolean, paths: pathsSchema() }),
    ({ prefix, families, paths }, { site }) =>
      Effect.map(completeRequest(searching(site, paths), prefix), (words) =>
        words.filter((word) => word.startsWith(prefix) && !(families && word.includes("-")))
      )
  ),
  "packages.dependents": operation(
    () =>
      Schema.Struct({
        name: Schema.String,
        paths: pathsSchema(),
        depth: Schema.NullOr(Schema.Int),
        buildRequires: Schema.Boolean,
        privateBuildRequires: Schema.Boolean
      }),
    ({ name, paths, depth, ...lists }, { site }) =>
      raisingNotFound(findDependents(searching(site, paths), name, { ...lists, depth: depth ?? undefined })).pipe(
        Effect.map(({ levels, graph }) => ({ levels, graph: describeGraph(graph) }))
      )
  ),
  "packages.plugins": operation(
    () => Schema.Struct({ name: Schema.String, paths: pathsSchema() }),
    ({ name, paths }, { site }) => raisingNotFound(findPlugins(searching(site, paths), name, {}))
  ),
  "filter.rule": operation(
    () => Schema.Struct({ text: Schema.String }),
    (written) =>
      Effect.map(parseRule(written.text), ({ text, oneFamily }) => ({
        text,
        family: oneFamily ? /\([!~]?([\w.]+)/.exec(text)?.[1] : null
      })).pipe(raising("ConfigurationError"))
  ),
  /** For each package, the rule that hides it. */
  "filter.apply": operation(
    () =>
      Schema.Struct({
        filters: Schema.Array(writtenFilterSchema()),
        packages: Schema.Array(
          Schema.Struct({ name: Schema.String, version: Schema.String, timestamp: Schema.NullOr(Schema.Number) })
        )
      }),
    ({ filters, packages }) =>
      Effect.flatMap(raising("ConfigurationError")(Either.all(filters.map(parseFilter))), (parsed) =>
        Effect.forEach(packages, ({ name, version, timestamp }) =>
          Either.map(
            parseVersion(version),
            (version) => hidingRule(parsed, { name, version, timestamp: timestamp ?? undefined })?.text ?? null
          )
        )
      )
  )
}
