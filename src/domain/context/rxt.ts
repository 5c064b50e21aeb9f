// rez's context file, format 4.9. docs/formats.md lists the fields.
import * as Either from "effect/Either"
import { InvalidFile } from "../errors/errors.ts"
import { parseFilter, writeFilter, writtenFilterSchema } from "../package/filter.ts"
import { ordererSchema } from "../package/orderer.ts"
import { isCombined, isInMemory, MEMORY, type Variant } from "../package/package.ts"
import { REEVE_VERSION } from "../product/versions.ts"
import { isFamilyName, parseRequirements, textsOf } from "../requirement/requirement.ts"
import { describeMismatch } from "../schema/mismatch.ts"
import { decodeJson, maybe, Schema } from "../schema/schema.ts"
import type { Provided } from "../solver/provided.ts"
import type { Wanted } from "../solver/questions.ts"
import { once } from "../text/memoize.ts"
import { isVersion, type Version, versionOf } from "../version/version.ts"
import type { Context } from "./context.ts"

const FORMAT_MAJOR = 4
const FORMAT_VERSION = `${FORMAT_MAJOR}.9`

/** Where a saved context says that one of its variants is. */
export interface Handle {
  readonly location: string
  readonly name: string
  readonly version: Version
  readonly index: number | null
}

export interface SavedContext {
  readonly context: Omit<Context, "variants">
  readonly handles: ReadonlyArray<Handle>
}

const repositoryTypeOf = ({ location, remote }: Variant["package"]) => {
  if (remote) return "remote"
  return isInMemory(location) ? "memory" : "filesystem"
}

/** As rez names a variant, with its variables in sorted order. */
export const handleOf = ({ package: pkg, index }: Pick<Variant, "package" | "index">) => {
  const type = repositoryTypeOf(pkg)
  return {
    key: `${type}.variant${isCombined(pkg) ? ".combined" : ""}`,
    variables: {
      ...(isCombined(pkg) && { ext: pkg.definition.file.split(".").at(-1) }),
      index,
      location: type === "memory" ? pkg.location.slice(MEMORY.length) : pkg.location,
      name: pkg.name,
      repository_type: type,
      ...(pkg.version.text !== "" && { version: pkg.version.text })
    }
  }
}

export const wantedData = ({ name, version }: Wanted) => ({ name, version: version.text })

export const providedData = (provided: Provided) => ({ ...wantedData(provided), by: provided.by.map(wantedData) })

export const wantedOf = ({ name, version }: ReturnType<typeof wantedData>): Wanted => ({
  name,
  version: versionOf(version)
})

export const rxtFields = (context: Context) => {
  const { origin } = context
  return {
    append_sys_path: context.appendSystemPath,
    arch: origin.arch,
    building: context.building,
    caching: context.caching,
    created: origin.created,
    default_patch_lock: "no_lock",
    failure_description: context.failureDescription,
    from_cache: context.fromCache,
    graph: context.graph,
    host: origin.host,
    implicit_packages: textsOf(context.implicits),
    load_time: context.loadSeconds,
    num_loaded_packages: context.loadedPackages,
    os: origin.os,
    package_cache_async: context.packageCacheAsync,
    package_caching: context.packageCaching,
    package_filter: context.filters.map(writeFilter),
    package_orderers: context.orderers.length > 0 ? context.orderers : null,
    package_paths: context.paths,
    package_requests: textsOf(context.request),
    parent_suite_path: context.parentSuite,
    patch_locks: {},
    platform: origin.platform,
    ...(context.provided && { reeve_provided: context.provided.map(providedData) }),
    reeve_version: REEVE_VERSION,
    requested_timestamp: context.requestedTime ?? null,
    resolved_ephemerals: textsOf(context.ephemerals),
    resolved_packages: context.variants.map(handleOf),
    rez_path: origin.installation,
    rez_version: origin.rezVersion,
    serialize_version: FORMAT_VERSION,
    solve_time: context.solveSeconds,
    status: context.status,
    suite_context_name: context.nameInSuite ?? null,
    testing: context.testing,
    timestamp: context.requestedTime ?? origin.created,
    user: origin.user
  }
}

export const writeRxt = (context: Context): string => `${JSON.stringify(rxtFields(context), null, 4)}\n`

const rxtSchema = once(() => {
  const { String: text, Number: number, Boolean: flag } = Schema
  const texts = Schema.Array(text)
  const name = text.pipe(Schema.filter(isFamilyName, { description: "a package name" }))
  const version = text.pipe(Schema.filter(isVersion, { description: "a version" }))
  const providers = Schema.Array(Schema.Struct({ name, version })).pipe(
    Schema.filter(({ length }) => length > 0, { description: "at least one package" })
  )
  // Older releases of rez wrote fewer fields.
  const variables = Schema.Struct({
    repository_type: Schema.Literal("filesystem", "memory", "remote"),
    location: text,
    name,
    version: maybe(version),
    index: maybe(Schema.Int)
  })
  return Schema.Struct({
    serialize_version: text.pipe(
      Schema.filter((version) => Number.parseInt(version, 10) === FORMAT_MAJOR, {
        message: ({ actual }) => `the format is ${actual}, and this reeve reads ${FORMAT_MAJOR}.x`
      })
    ),
    status: Schema.Literal("solved", "failed", "aborted"),
    package_requests: texts,
    implicit_packages: texts,
    package_paths: texts,
    resolved_packages: Schema.Array(Schema.Struct({ variables })),
    resolved_ephemerals: maybe(texts),
    reeve_provided: maybe(Schema.Array(Schema.Struct({ name, version, by: providers }))),
    package_filter: maybe(Schema.Array(writtenFilterSchema())),
    package_orderers: maybe(Schema.Array(ordererSchema())),
    requested_timestamp: maybe(number),
    failure_description: maybe(text),
    graph: maybe(text),
    building: flag,
    testing: maybe(flag),
    caching: maybe(flag),
    package_caching: maybe(flag),
    package_cache_async: maybe(flag),
    from_cache: maybe(flag),
    append_sys_path: maybe(flag),
    parent_suite_path: maybe(text),
    suite_context_name: maybe(text),
    solve_time: maybe(number),
    load_time: maybe(number),
    num_loaded_packages: maybe(number),
    created: number,
    user: text,
    host: text,
    platform: text,
    arch: text,
    os: text,
    rez_version: text,
    rez_path: text
  })
})

export const readRxt = (file: string, text: string): Either.Either<SavedContext, InvalidFile> => {
  const refuse = (problem: string) =>
    new InvalidFile({
      file,
      problem: `not a usable context: ${problem}`,
      hint: "save the context again with reeve env -o"
    })
  return Either.gen(function* () {
    const rxt = yield* Either.mapLeft(decodeJson(rxtSchema(), text), (mismatch) => refuse(describeMismatch(mismatch)))
    const parsed = yield* Either.mapLeft(
      Either.all({
        request: parseRequirements(rxt.package_requests),
        implicits: parseRequirements(rxt.implicit_packages),
        ephemerals: parseRequirements(rxt.resolved_ephemerals ?? []),
        filters: Either.all((rxt.package_filter ?? []).map(parseFilter))
      }),
      (error) => refuse(error.message)
    )
    const { user, host, platform, arch, os, created } = rxt
    const context = {
      ...parsed,
      status: rxt.status,
      provided: rxt.reeve_provided?.map((each) => ({ ...wantedOf(each), by: each.by.map(wantedOf) })),
      paths: rxt.package_paths,
      orderers: rxt.package_orderers ?? [],
      requestedTime: rxt.requested_timestamp || undefined,
      building: rxt.building,
      testing: rxt.testing ?? false,
      failureDescription: rxt.failure_description ?? null,
      graph: rxt.graph ?? "",
      origin: { user, host, platform, arch, os, created, rezVersion: rxt.rez_version, installation: rxt.rez_path },
      solveSeconds: rxt.solve_time ?? 0,
      loadSeconds: rxt.load_time ?? 0,
      loadedPackages: rxt.num_loaded_packages ?? 0,
      caching: rxt.caching ?? true,
      packageCaching: rxt.package_caching ?? true,
      packageCacheAsync: rxt.package_cache_async ?? true,
      fromCache: rxt.from_cache ?? false,
      appendSystemPath: rxt.append_sys_path ?? true,
      parentSuite: rxt.parent_suite_path ?? null,
      nameInSuite: rxt.suite_context_name ?? null
    }
    const handles = rxt.resolved_packages.map(({ variables: { repository_type, location, name, version, index } }) => ({
      location: repository_type === "memory" ? MEMORY + location : location,
      name,
      version: versionOf(version ?? ""),
      index: index ?? null
    }))
    return { context, handles }
  })
}
