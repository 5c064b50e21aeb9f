// Keeps a resolve with its witness, and gives it back while the witness holds.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type CachedResolve, describeRelease, linesOf, readCachedResolve } from "../../../domain/cache/cachedResolve.ts"
import type { Package } from "../../../domain/package/package.ts"
import { parseRequirements, textsOf } from "../../../domain/requirement/requirement.ts"
import { commandsNeedPython } from "../../../domain/rex/phases.ts"
import { quickHash } from "../../../domain/text/hash.ts"
import { isVersion, versionOf } from "../../../domain/version/version.ts"
import { Python } from "../../../services/Python.ts"
import { debug } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"
import { ITEM_BYTES, openShelf } from "../memory/Memory.ts"
import { locateVariants } from "../repository/locateVariant.ts"
import type { Answered } from "../resolve/answer.ts"
import type { Resolver } from "../resolve/Resolver.ts"
import type { CachingReader } from "./CachingReader.ts"
import { readLocal, writeLocal } from "./localCache.ts"
import { rememberingReader, type Stamps } from "./rememberingReader.ts"
import { stampOf, statsToStamp } from "./Witness.ts"

export interface Lookup {
  readonly key: string
  readonly resolver: Resolver
  readonly reader: CachingReader
}

/** A kept path starts with the number of its repository, so none can lead outside the search path. */
const wholePath = (locations: ReadonlyArray<string>, path: string): string =>
  locations[Number.parseInt(path, 10)] + path.slice(path.indexOf("/"))

const keptPath = (locations: ReadonlyArray<string>, path: string): string => {
  const index = locations.findIndex((location) => path[location.length] === "/" && path.startsWith(location))
  return index + path.slice(locations[index]?.length)
}

const layoutOf = ({ repositories }: Resolver, families: ReadonlyArray<string>, hasSuggestions: boolean): number =>
  quickHash(
    `${families.map((name) => repositories.presenceOf(name))} ${hasSuggestions ? repositories.familyNames() : ""}`
  )

/** An entry as it is checked. A long-lived process keeps it for as long as the cache gives the same `body`. */
interface Decoded {
  readonly body: string
  readonly kept: CachedResolve
  readonly families: ReadonlyArray<string>
  readonly essential: ReadonlyArray<string>
  readonly passedOver: ReadonlyArray<string>
  readonly places: ReadonlyArray<{ version: string; repository: number; path: string; index: number | null }>
}

const placeOf = (line: string): Decoded["places"][number] => {
  const [, index, version = "?", repository, path = ""] = /^(\d*) (\S*) (\d+)\/(.+)$/.exec(line) ?? []
  return { version, repository: Number(repository), path, index: index ? Number(index) : null }
}

const decodeEntry = (body: string, { key, resolver }: Lookup): Effect.Effect<Decoded | undefined> =>
  Effect.map(openShelf<Decoded>(resolver.site.settings, "resolve"), (shelf) => {
    const known = shelf?.get(key)
    if (known?.body === body) return known
    const kept = readCachedResolve(body)
    if (!kept) return undefined
    const { locations } = resolver.repositories
    const pathsOf = ({ paths }: { paths: string }) => linesOf(paths).map((path) => wholePath(locations, path))
    const decoded = {
      body,
      kept,
      families: linesOf(kept.families),
      essential: pathsOf(kept.essential),
      passedOver: pathsOf(kept.passedOver),
      places: linesOf(kept.variants).map(placeOf)
    }
    shelf?.set(key, decoded, ITEM_BYTES + 5 * body.length)
    return decoded
  })

/** What has changed since, if anything has. */
const changeSince = (decoded: Decoded, { resolver }: Lookup): Effect.Effect<string | undefined, never, Services> =>
  Effect.gen(function* () {
    const { kept } = decoded
    if (layoutOf(resolver, decoded.families, kept.hasSuggestions) !== kept.layout) return "a family has come or gone"
    const isThorough = resolver.site.settings.resolve_cache_check === "files"
    for (const group of isThorough ? (["essential", "passedOver"] as const) : (["essential"] as const)) {
      const { stamps } = kept[group]
      const stats = yield* statsToStamp(decoded[group])
      const changed = decoded[group].find((_, i) => stampOf(stats[i]) !== stamps[i])
      if (changed) return `${changed} has changed`
    }
    if (kept.computed.some(([, version]) => !isVersion(version))) return "it is damaged"
    const releases = yield* resolver.releasesOf(
      kept.computed.map(([name, version]) => ({ name, version: versionOf(version) }))
    )
    const differing = kept.computed.find(([, , seen], i) => describeRelease(releases[i]) !== seen)
    return differing && `${differing[0]}-${differing[1]} now computes something else`
  })

/** The stamps of an entry that has just been checked. They had settled, or it would not have been kept. */
const checkedStamps = ({ kept, essential }: Decoded): Stamps => ({
  look: (paths) =>
    Effect.sync(() => {
      const stamps = new Map(essential.map((path, i) => [path, kept.essential.stamps[i] as number]))
      // NaN equals no stamp.
      return paths.map((path) => stamps.get(path) ?? Number.NaN)
    }),
  confirm: () => true
})

const answerOf = (decoded: Decoded, { resolver }: Lookup): Effect.Effect<Answered | undefined, never, Services> =>
  Effect.gen(function* () {
    const { repositories, site } = resolver
    const { kept, places } = decoded
    const packages = yield* repositories.loadAt(places, yield* rememberingReader(site.settings, checkedStamps(decoded)))
    const ephemerals = Either.getOrUndefined(parseRequirements(kept.ephemerals))
    if (!packages || !ephemerals || repositories.doubt) return undefined
    const chosen = packages.map((pkg, i) => ({ package: pkg, index: places[i]?.index ?? null }))
    return {
      variants: yield* locateVariants(site.settings, chosen),
      ephemerals,
      graph: kept.graph,
      failure: kept.failure
    }
  })

export const recall = (lookup: Lookup, willLaunch: boolean): Effect.Effect<Answered | undefined, never, Services> =>
  Effect.gen(function* () {
    const { key, resolver, reader } = lookup
    const { settings } = resolver.site
    const attempt = (body: string | undefined, where: string) =>
      Effect.gen(function* () {
        const decoded = body === undefined ? undefined : yield* decodeEntry(body, lookup)
        if (decoded?.kept.needsPython && willLaunch) yield* (yield* Python).warmUp
        const change = decoded && (yield* changeSince(decoded, lookup))
        const answer = decoded && !change ? yield* answerOf(decoded, lookup) : undefined
        const whyNot = change ? `discarded, since ${change}` : "not found"
        const outcome = answer ? "used" : whyNot
        return yield* Effect.as(debug(settings, "debug_resolve_memcache", `${key} in ${where}: ${outcome}`), answer)
      })
    const [local] = yield* readLocal(settings, [key])
    const near = yield* attempt(local, "the local cache")
    if (near || !reader.shared.isInUse) return near
    const body = (yield* reader.shared.get([key])).get(key)
    const far = yield* attempt(body, "memcached")
    if (far && body) yield* writeLocal(settings, [{ kind: "resolve", key, body }])
    return far
  })

const doubtAbout = ({ failure }: Answered, { resolver, reader }: Lookup): string | undefined => {
  if (failure && "limit" in failure.reason) return "it was given up"
  if (resolver.repositories.doubt) return resolver.repositories.doubt
  if (resolver.repositories.changing.length > 0) return "a package is being changed"
  // The trials behind a hint evaluate them for other requests.
  if (failure && resolver.computed.size > 0) return "its failure involves computed packages"
  return [...reader.consulted].some((path) => path.includes("\n")) ? "a path holds a line end" : reader.witness.doubt
}

const keptForm = ({ variants, ephemerals, graph, failure }: Answered, { resolver, reader }: Lookup): CachedResolve => {
  const { locations, listedNames } = resolver.repositories
  const files = variants.flatMap(({ package: pkg }) => (pkg.remote ? [] : pkg.definition.file))
  const essential = new Set([...reader.families, ...files])
  const stamped = (paths: ReadonlyArray<string>) => ({
    paths: paths.map((path) => keptPath(locations, path)).join("\n"),
    stamps: paths.map((path) => reader.witness.stamps.get(path))
  })
  const lineOf = ({ location, version, definition }: Package, index: number | null) =>
    `${index ?? ""} ${version.text} ${locations.indexOf(location)}${definition.file.slice(location.length)}`
  return {
    families: listedNames.join("\n"),
    layout: layoutOf(resolver, listedNames, resolver.hasSuggested),
    hasSuggestions: resolver.hasSuggested,
    essential: stamped([...essential]),
    passedOver: stamped([...reader.consulted].filter((path) => !essential.has(path))),
    computed: [...resolver.computed.values()],
    variants: variants.map((variant) => lineOf(variant.package, variant.index)).join("\n"),
    ephemerals: textsOf(ephemerals),
    needsPython: variants.some((variant) => commandsNeedPython(variant.package)),
    graph,
    failure
  }
}

/** Gives the entry to store, if the resolve can be trusted. */
export const entryFor = (answer: Answered, lookup: Lookup) => {
  const doubt = doubtAbout(answer, lookup)
  const entries = doubt
    ? []
    : [{ kind: "resolve" as const, key: lookup.key, body: JSON.stringify(keptForm(answer, lookup)) }]
  return Effect.as(
    debug(
      lookup.resolver.site.settings,
      "debug_resolve_memcache",
      `${lookup.key}: ${doubt ? `not kept, since ${doubt}` : "kept"}`
    ),
    entries
  )
}
