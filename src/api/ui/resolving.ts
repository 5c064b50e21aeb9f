// The page's questions about a resolve. Each names its source again, so the server keeps no state for the page.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { groupBy } from "../../domain/collections/groupBy.ts"
import { ownValue } from "../../domain/collections/records.ts"
import type { Context } from "../../domain/context/context.ts"
import { writeRxt } from "../../domain/context/rxt.ts"
import { splitSearchPath } from "../../domain/remote/address.ts"
import { textsOf } from "../../domain/requirement/requirement.ts"
import { provenanceOf } from "../../domain/rex/provenance.ts"
import { compareText, wordsIn } from "../../domain/text/words.ts"
import { changesOf } from "../../domain/ui/changes.ts"
import { membersOf } from "../../domain/ui/members.ts"
import { commandLineOf, type Query, type Source, sourceIn, withHint } from "../../domain/ui/source.ts"
import { compareVersions, type Version } from "../../domain/version/version.ts"
import { findShell } from "../../workflows/launching/launch/findShell.ts"
import { interpretUnfetched } from "../../workflows/launching/launch/interpret.ts"
import { loadContext } from "../../workflows/resolving/context/savedContext.ts"
import { explainPresence, resolverFor } from "../../workflows/resolving/context/why.ts"
import { contextGraph } from "../../workflows/resolving/graph/contextGraph.ts"
import type { Repositories } from "../../workflows/resolving/repository/Repositories.ts"
import { type Resolved, requireSolved, resolve } from "../../workflows/resolving/resolve/resolve.ts"
import { withSettings } from "../../workflows/site/settings/unread.ts"
import type { Site } from "../../workflows/site/site.ts"
import { type Endpoint, problemOf } from "./endpoint.ts"
import { lastingFile } from "./lastingFile.ts"

const MOST_PACKAGES_WITH_REQUIREMENTS = 25

const obtain = (site: Site, source: Source) =>
  Effect.gen(function* () {
    if (source.context) {
      const file = yield* lastingFile(source.context)
      return { context: yield* loadContext(site, file) } as Resolved
    }
    const lenient = source["skip-missing"] ? withSettings(site, { error_on_missing_variant_requires: false }) : site
    return yield* resolve(lenient, {
      request: wordsIn(source.request ?? ""),
      time: source.time?.trim(),
      paths: source.paths ? splitSearchPath(source.paths.trim()) : undefined,
      exclude: wordsIn(source.exclude ?? ""),
      include: wordsIn(source.include ?? ""),
      noImplicit: !!source["no-implicit"],
      noLocal: !!source["no-local"],
      noFilters: !!source["no-filters"],
      building: !!source.build,
      noRepairs: true
    })
  })

const solved = (site: Site, query: Query, prefix = "") =>
  obtain(site, sourceIn(query, prefix)).pipe(
    Effect.tap(requireSolved),
    Effect.map(({ context }) => context)
  )

/** The newest version of each family that has a later one than the context's. */
const newerVersions = (repositories: Repositories, { variants }: Context) =>
  Effect.gen(function* () {
    const packages = variants.map((variant) => variant.package)
    const listings = yield* repositories.list(packages.map(({ name }) => name))
    const later = (versions: ReadonlyArray<Version>, than: Version) =>
      versions.filter((version) => compareVersions(version, than) > 0).sort(compareVersions)
    const behind = packages.filter(({ version }, i) => {
      const listing = listings[i]
      return listing?._tag === "Right" && later(listing.right, version).length > 0
    })
    const defined = yield* repositories.definedVersions(behind.map(({ name }) => name))
    return new Map(
      behind.flatMap(({ name, version }, i) =>
        later(defined[i] ?? [], version)
          .slice(-1)
          .map((newest) => [name, newest] as const)
      )
    )
  })

const membersIn = (site: Site, context: Context) =>
  Effect.gen(function* () {
    const resolver = yield* resolverFor(site, context)
    const packages = yield* resolver.requirementsOf(context.variants)
    return membersOf(context, packages, yield* newerVersions(resolver.repositories, context), site.localRepository)
  })

const savedFacts = (site: Site, { origin, request, implicits, paths, building }: Context) => ({
  user: origin.user,
  created: origin.created,
  source: {
    request: textsOf(request).join(" "),
    paths: paths.join(":") === site.settings.packages_path.join(":") ? "" : paths.join(":"),
    build: building ? "1" : "",
    "no-implicit": implicits.length === 0 && site.settings.implicit_packages.length > 0 ? "1" : ""
  }
})

export const resolveSummary: Endpoint<"resolve"> = (site, query) =>
  Effect.gen(function* () {
    const source = sourceIn(query)
    const { context, diagnosis } = yield* obtain(site, source)
    const isSolved = context.status === "solved"
    const failure = {
      description: context.failureDescription ?? "the context has no resolve",
      hint: diagnosis?.hint?.text,
      mended: diagnosis?.hint && withHint(source, diagnosis.hint, textsOf(context.request))
    }
    const file = source.context && (yield* lastingFile(source.context))
    return {
      members: isSolved ? yield* membersIn(site, context) : [],
      implicits: textsOf(context.implicits),
      failure: isSolved ? undefined : failure,
      commandLine: commandLineOf(file ? { context: file } : source),
      saved: file ? savedFacts(site, context) : undefined
    }
  })

export const why: Endpoint<"why"> = (site, query) =>
  Effect.flatMap(solved(site, query), (context) => explainPresence(site, context, query.name ?? ""))

export const variables: Endpoint<"variables"> = (site, query) =>
  Effect.gen(function* () {
    const { interpreter } = yield* interpretUnfetched(site, yield* solved(site, query), yield* findShell(site))
    return [...groupBy(interpreter.changes, ({ name }) => name)]
      .sort(([a], [b]) => compareText(a, b))
      .map(([name, changes]) => ({ name, ...provenanceOf(name, changes, ownValue(site.environment, name)) }))
  })

export const graph: Endpoint<"graph"> = (site, query) =>
  Effect.gen(function* () {
    const { context } = yield* obtain(site, sourceIn(query))
    const isLarge = context.variants.length > MOST_PACKAGES_WITH_REQUIREMENTS
    const dependenciesOnly = context.status === "solved" && (query.detail ? query.detail === "packages" : isLarge)
    const { nodes, edges, meanings } = yield* contextGraph(site, context, { dependenciesOnly })
    return { graph: { nodes, edges, meanings }, detail: dependenciesOnly ? "packages" : "requirements" }
  })

export const rxt: Endpoint<"rxt"> = (site, query) =>
  Effect.map(obtain(site, sourceIn(query)), ({ context }) => writeRxt(context))

export const compare: Endpoint<"compare"> = (site, query) =>
  Effect.gen(function* () {
    const first = yield* Effect.either(solved(site, query, "a."))
    const second = yield* Effect.either(solved(site, query, "b."))
    const problemIn = (side: typeof first) => (Either.isLeft(side) ? problemOf(side.left) : null)
    const changes = Either.getOrElse(Either.zipWith(first, second, changesOf), () => ({ changes: [], unchanged: 0 }))
    return { ...changes, problems: [problemIn(first), problemIn(second)] }
  })
