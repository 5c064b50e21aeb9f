// Stands between a resolve and the disk: it stamps each path for the witness, and serves listings and outlines of
// definitions from the caches while their stamps hold.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { readOutline, writeOutline } from "../../../domain/cache/outline.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import type { Definition } from "../../../domain/package/definition.ts"
import { type Found, FsError } from "../../../services/Fs.ts"
import type { QueryScope } from "../../site/python/answerQuery.ts"
import type { Loaded } from "../../site/python/readDefinitions.ts"
import type { Services, Site } from "../../site/site.ts"
import { PLAIN_READER, type Reader, type RepositoryPath } from "../repository/reader.ts"
import { FileCache } from "./FileCache.ts"
import { writeLocal } from "./localCache.ts"
import { rememberingReader } from "./rememberingReader.ts"
import { type CacheEntry, SharedCache } from "./SharedCache.ts"
import { Witness } from "./Witness.ts"

// No name holds a slash.
const readListing = (_: string, line: string): ReadonlyArray<string> => (line === "" ? [] : line.split("/"))

/** Reads repositories through the caches of listings and outlines, under the eye of a witness. */
export class CachingReader implements Reader {
  /** Family folders and combined files. */
  readonly families = new Set<string>()
  /** Every file and folder that was read or sought. */
  readonly consulted = new Set<string>()

  private constructor(
    private readonly site: Site,
    readonly witness: Witness,
    readonly shared: SharedCache,
    private readonly source: Reader,
    private readonly listings: FileCache<Found<ReadonlyArray<string>>>,
    private readonly outlines: FileCache<Loaded<Definition>>
  ) {}

  static open(site: Site): Effect.Effect<CachingReader, never, Scope.Scope> {
    return Effect.gen(function* () {
      const { settings } = site
      const witness = new Witness(yield* Clock.currentTimeMillis)
      const shared = new SharedCache(settings, yield* Effect.scope)
      return new CachingReader(
        site,
        witness,
        shared,
        yield* rememberingReader(settings, witness),
        yield* FileCache.open<Found<ReadonlyArray<string>>>(settings, shared, "listdir", readListing),
        yield* FileCache.open<Loaded<Definition>>(settings, shared, "package_file", readOutline)
      )
    })
  }

  listFolders(
    members: ReadonlyArray<RepositoryPath>,
    options: { readonly diskOrder: boolean }
  ): Effect.Effect<Array<Found<ReadonlyArray<string>>>, never, Services> {
    for (const { path } of members) this.families.add(path)
    return this.through<Found<ReadonlyArray<string>>>(
      members,
      this.site.settings.cache_listdir && !options.diskOrder ? this.listings : undefined,
      {
        read: (some) => this.source.listFolders(some, options),
        isError: (found) => found instanceof FsError,
        write: (names) => (names as ReadonlyArray<string>).join("/"),
        bytesOf: (names) => 50 * (names as ReadonlyArray<string>).length
      }
    )
  }

  readDefinitions(
    scope: QueryScope,
    members: ReadonlyArray<RepositoryPath>,
    need: "outline" | "whole" | "family"
  ): Effect.Effect<Array<Loaded<Definition>>, never, Services> {
    const cache = this.site.settings.cache_package_files && need === "outline" ? this.outlines : undefined
    const reading = this.through<Loaded<Definition>>(members, cache, {
      read: (some) => (cache?.lasts ? PLAIN_READER : this.source).readDefinitions(scope, some, need),
      // The resolver asks a broken package again, as it does a computed one.
      isError: (found) => need === "family" && (found instanceof InvalidFile || found?.nature === "computed"),
      write: (found) => (found && !(found instanceof InvalidFile) ? writeOutline(found) : undefined),
      bytesOf: (found) => 2 * (found as Definition).text.length
    })
    if (need === "family") for (const { path } of members) this.families.add(path)
    return reading
  }

  /** Stores `entries` and what has been read, on disk and in memcached. */
  save(entries: ReadonlyArray<CacheEntry>): Effect.Effect<void, never, Services> {
    return Effect.gen(this, function* () {
      const changed = [...this.listings.takeChanged(), ...this.outlines.takeChanged()]
      yield* writeLocal(this.site.settings, [...changed, ...entries])
      yield* this.listings.remember
      yield* this.outlines.remember
      yield* this.shared.set([...changed.filter(({ isNews }) => isNews), ...entries])
    })
  }

  private through<A>(
    members: ReadonlyArray<RepositoryPath>,
    cache: FileCache<A> | undefined,
    {
      read,
      isError,
      write,
      bytesOf
    }: {
      readonly read: (members: ReadonlyArray<RepositoryPath>) => Effect.Effect<ReadonlyArray<A>, never, Services>
      readonly isError: (found: A) => boolean
      readonly write: (found: A) => string | undefined
      readonly bytesOf: (found: A) => number
    }
  ): Effect.Effect<Array<A>, never, Services> {
    if (members.length === 0) return Effect.succeed([])
    return Effect.gen(this, function* () {
      const stamps = yield* this.witness.look(members.map(({ path }) => path))
      const kept = cache ? yield* cache.get(members, stamps) : []
      const fresh = (yield* read(members.filter((_, i) => kept[i] === undefined))).values()
      return members.map((member, i) => {
        this.consulted.add(member.path)
        if (kept[i] !== undefined) return kept[i]
        const found = fresh.next().value as A
        const outcome = found === undefined ? "nothing" : "something"
        const isTrusted = this.witness.confirm(member.path, isError(found) ? "an error" : outcome)
        const written = isTrusted && cache ? write(found) : undefined
        if (written !== undefined) cache?.put(member, stamps[i] as number, written, found, bytesOf(found))
        return found
      })
    })
  }
}
