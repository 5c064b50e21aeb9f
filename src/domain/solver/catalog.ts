// Turns listings and releases into the families, candidates and needs that the search runs on, as they are wanted.
//
// A catalog only grows: backtracking undoes nothing here, and a candidate's bit never changes. A broken file is recorded
// on its entry and not raised, because it matters only if the search reaches that version.
import * as Either from "effect/Either"
import * as Bits from "../collections/bits.ts"
import { InvalidFile } from "../errors/errors.ts"
import { type Filter, hasDatedRule, hidingRule } from "../package/filter.ts"
import {
  type CustomOrderer,
  customPreference,
  isCustom,
  type Orderer,
  ordererFor,
  preferenceOf
} from "../package/orderer.ts"
import { mergeByName } from "../requirement/merge.ts"
import type { Requirement } from "../requirement/requirement.ts"
import { memoizeByIdentity } from "../text/memoize.ts"
import { ANY } from "../version/range.ts"
import { INFINITY, type Version } from "../version/version.ts"
import { type Candidate, entriesOf, Family, type ListedVersion, Need } from "./family.ts"
import { type Asking, askListings, askReleases, type Listing, type Release } from "./questions.ts"
import { isSameListing, isSameRelease } from "./sameAnswers.ts"

/** Which packages a resolve may use, and which it prefers. */
export interface Policy {
  readonly filters: ReadonlyArray<Filter>
  readonly orderers: ReadonlyArray<Orderer>
  readonly variantSelectMode: "version_priority" | "intersection_priority"
  /** Whether the search stops when a variant that it tries names a family that does not exist. */
  readonly errorOnMissingVariantRequires: boolean
  /** Whether `provides` and `optional_requires` count. */
  readonly extensions?: boolean
}

export interface Selection {
  readonly family: Family
  readonly places: Bits.Bits
}

export interface Unread {
  readonly family: Family
  readonly entry: ListedVersion
}

const NONE: ReadonlyArray<Requirement> = []
const NO_VARIANTS = [NONE]

/**
 * What has been learnt of the repositories, under one policy. It asks for each thing once, so solves that share a
 * catalog share one snapshot.
 */
export class Catalog {
  readonly families: Array<Family> = []
  private readonly byName = new Map<string, Family>()
  private readonly needs = new Map<string, Need>()
  private readonly undatedFilters: ReadonlyArray<Filter>
  /** For each family's id, the last list of needs that named it. */
  private readonly lastNamedIn: Array<number> = []
  private lists = 0
  /** The families that have a custom orderer, with the versions that it has placed, by their keys. */
  private readonly placed = new Map<Family, { orderer: CustomOrderer; versions: Map<string, Version> }>()
  private readonly needsOf = memoizeByIdentity((shared: ReadonlyArray<Requirement>) =>
    memoizeByIdentity((own: ReadonlyArray<Requirement>) => this.mergedNeeds(shared.concat(own)))
  )

  /** Whether an answer has differed from the one before `reopen`. What a search then finds is worthless. */
  isOutdated = false

  /** Only one that `lasts` can be reopened. */
  constructor(
    readonly policy: Policy,
    private readonly lasts = false
  ) {
    this.undatedFilters = policy.filters.filter((filter) => !hasDatedRule(filter))
  }

  /**
   * Begins a new snapshot. The next search asks all that it would ask with a new catalog, and uses what was built from
   * an earlier answer only if it gets the same again.
   */
  reopen(): void {
    this.placed.clear()
    for (const family of this.families) {
      family.listed = false
      family.settled.length = 0
      if (this.policy.orderers.length === 0) continue
      family.preference = undefined
      family.ranked = undefined
    }
  }

  family(name: string): Family {
    let family = this.byName.get(name)
    if (!family) {
      family = new Family(this.families.length, name)
      this.families.push(family)
      this.lastNamedIn.push(0)
      this.byName.set(name, family)
    }
    return family
  }

  /** One object for each text, so that needs compare by identity and share their bit sets. */
  need(requirement: Requirement): Need {
    let need = this.needs.get(requirement.text)
    if (!need) {
      need = new Need(requirement, this.family(requirement.name))
      this.needs.set(requirement.text, need)
    }
    return need
  }

  *list(families: ReadonlyArray<Family>): Asking<void> {
    const unlisted = families.filter((family) => !family.listed && !family.ephemeral)
    if (unlisted.length === 0) return
    const listings = yield* this.listingsOf(unlisted)
    for (const [i, family] of unlisted.entries()) {
      const listing = listings[i] as Listing
      family.listed = true
      if (!family.listing) this.recordListing(family, listing)
      else if (!isSameListing(family.listing, listing)) this.isOutdated = true
    }
  }

  /** Reads the selected versions, except those that a filter hides by name alone. */
  *read(selections: ReadonlyArray<Selection>): Asking<void> {
    const unread: Array<Unread> = []
    for (const { family, places } of selections) {
      if (Bits.isSubset(places, family.settled)) continue
      for (const place of Bits.members(Bits.without(places, family.settled))) {
        const entry = family.entries[place] as ListedVersion
        if (entry.release === undefined && this.hide(family, entry, this.undatedFilters))
          Bits.add(family.settled, place)
        else unread.push({ family, entry })
      }
    }
    if (unread.length === 0) return
    const releases = yield* this.releasesOf(unread)
    unread.forEach(({ family, entry }, i) => {
      if (entry.release === undefined) this.recordRelease(family, entry, releases[i])
      else if (!isSameRelease(entry.release ?? undefined, releases[i])) this.isOutdated = true
      Bits.add(family.settled, entry.place)
      if (entry.fault) Bits.add(family.broken, entry.place)
    })
  }

  *readWhole(families: ReadonlyArray<Family>): Asking<void> {
    yield* this.list(families)
    yield* this.read(families.map((family) => ({ family, places: family.entriesWithin(ANY) })))
  }

  /** Gives each family its preference. `soft_timestamp` has to see every release time, hidden versions' too. */
  *rank(families: ReadonlyArray<Family>): Asking<void> {
    for (const family of families) {
      if (family.preference) continue
      const orderer = ordererFor(this.policy.orderers, family.name)
      if (isCustom(orderer)) {
        yield* this.list([family])
        this.placed.set(family, { orderer, versions: new Map() })
        yield* this.place(
          family,
          family.entries.map(({ version }) => version)
        )
        continue
      }
      if (orderer.type !== "soft_timestamp") {
        family.preference = preferenceOf(orderer)
        continue
      }
      yield* this.list([family])
      const releases = yield* askReleases(family.entries.map(({ version }) => ({ name: family.name, version })))
      const dated = family.entries.flatMap(({ version }, i) => {
        const release = releases[i]
        return release ? [{ version, timestamp: Either.getOrUndefined(release.timestamp) }] : []
      })
      family.preference = preferenceOf(orderer, dated.reverse())
    }
  }

  get hasCustomOrder(): boolean {
    return this.placed.size > 0
  }

  /** Variants compare by the bounds of their ranges, which need not be versions that exist. */
  *placeBounds(variants: ReadonlyArray<Candidate>): Asking<void> {
    const needs = variants.flatMap((variant) => variant.needs)
    for (const family of new Set(needs.map(({ target }) => target))) {
      const spans = needs.flatMap(({ target, requirement }) => (target === family ? requirement.range : []))
      yield* this.place(
        family,
        spans.flatMap(({ from, to }) => [from.version, to.version])
      )
    }
  }

  /** Has the family's custom orderer, if it has one, place these too. It is asked only if some are new to it. */
  *place(family: Family, more: ReadonlyArray<Version>): Asking<void> {
    const known = this.placed.get(family)
    if (!known) return
    const before = known.versions.size
    for (const version of more) if (version !== INFINITY) known.versions.set(version.key, version)
    if (family.preference && known.versions.size === before) return
    const versions = [...known.versions.values()]
    const places = yield { _tag: "Order", orderer: known.orderer, family: family.name, versions }
    family.preference = customPreference(family.name, new Map(versions.map(({ key }, i) => [key, places[i] as number])))
  }

  protected listingsOf(families: ReadonlyArray<Family>): Asking<ReadonlyArray<Listing>> {
    return askListings(families.map((family) => family.name))
  }

  protected releasesOf(unread: ReadonlyArray<Unread>): Asking<ReadonlyArray<Release | undefined>> {
    return askReleases(unread.map(({ family, entry }) => ({ name: family.name, version: entry.version })))
  }

  protected recordListing(family: Family, listing: Listing): void {
    family.listing = listing
    if (Either.isLeft(listing)) family.listingFault = listing.left
    family.entries = entriesOf(Either.getOrElse(listing, () => []))
  }

  protected addCandidate(
    family: Family,
    entry: ListedVersion,
    variant: number | null,
    own: ReadonlyArray<Requirement>,
    needs: ReadonlyArray<Need>
  ): void {
    family.addCandidate(entry, variant, own, needs)
  }

  private hide({ name }: Family, entry: ListedVersion, filters: ReadonlyArray<Filter>): boolean {
    if (filters.length === 0) return false
    entry.hiddenBy = hidingRule(filters, { name, version: entry.version, timestamp: entry.timestamp })
    if (entry.hiddenBy) entry.state = "hidden"
    return entry.hiddenBy !== undefined
  }

  protected recordRelease(family: Family, entry: ListedVersion, release: Release | undefined): void {
    entry.state = "absent"
    if (this.lasts || this.policy.extensions) entry.release = release ?? null
    if (!release) return
    const { filters } = this.policy
    entry.timestamp = Either.getOrUndefined(release.timestamp)
    if (filters.length > this.undatedFilters.length) {
      if (this.hide(family, entry, filters)) return
      if (Either.isLeft(release.timestamp)) entry.fault = release.timestamp.left
    }
    entry.fault ??= this.addCandidates(family, entry, release)
    entry.state = entry.fault ? "broken" : "usable"
  }

  private addCandidates(
    family: Family,
    entry: ListedVersion,
    { file, requirements }: Release
  ): InvalidFile | undefined {
    if (requirements._tag === "Left") return requirements.left
    const { shared, variants, extensions } = requirements.right
    entry.extensions = extensions
    const needsWith = this.needsOf(shared)
    const lists = (variants.length > 0 ? variants : NO_VARIANTS).map((own) => needsWith(own))
    const contradiction = lists.find(Either.isLeft)?.left
    if (contradiction) {
      const problem = `it requires both ${contradiction[0].text} and ${contradiction[1].text}, which contradict each other`
      return new InvalidFile({ file, problem, hint: "remove or widen one of the two" })
    }
    lists.forEach((needs, i) => {
      this.addCandidate(family, entry, variants.length > 0 ? i : null, variants[i] ?? NONE, Either.getOrThrow(needs))
    })
    return undefined
  }

  /** Few lists name a family twice, so the costly merge waits until `lastNamedIn` shows that one does. */
  private mergedNeeds(
    requirements: ReadonlyArray<Requirement>
  ): Either.Either<Array<Need>, readonly [Requirement, Requirement]> {
    const list = ++this.lists
    const needs: Array<Need> = []
    for (const requirement of requirements) {
      const need = this.need(requirement)
      if (this.lastNamedIn[need.target.id] === list) {
        return Either.map(mergeByName(requirements), (merged) => merged.map((each) => this.need(each)))
      }
      this.lastNamedIn[need.target.id] = list
      needs.push(need)
    }
    return Either.right(needs)
  }
}
