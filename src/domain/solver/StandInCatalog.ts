// A view of a catalog for one search, in which each provided version is an entry of its family: a stand-in. It requires
// nothing, and no filter hides it. A provider has one more need, which only that stand-in meets.
import * as Either from "effect/Either"
import * as Bits from "../collections/bits.ts"
import { groupBy } from "../collections/groupBy.ts"
import { makeRequirement, qualifiedName, type Requirement } from "../requirement/requirement.ts"
import { exactly } from "../version/range.ts"
import type { Version } from "../version/version.ts"
import { Catalog, type Unread } from "./catalog.ts"
import { type Candidate, entriesOf, type Family, type ListedVersion, Need } from "./family.ts"
import { reachableUses } from "./prover/reach.ts"
import { leadingTo } from "./prover/Support.ts"
import type { Asking, Listing, Release, Wanted } from "./questions.ts"
import type { Chosen } from "./solve.ts"

/** What the packages within reach of a request provide. */
export interface Providers {
  readonly versions: ReadonlyMap<string, ReadonlyArray<Version>>
  /** For each of those families, the families that may lead to a provider of it. */
  readonly ways: ReadonlyMap<string, ReadonlySet<string>>
}

export interface Restrictions {
  /** Packages that keep their variants, and that no provider may replace. The request must hold their versions. */
  readonly kept?: ReadonlyArray<Chosen> | undefined
  /** Once it is known: each of these families has only this stand-in, and no other family has any. */
  readonly provided?: ReadonlyMap<string, Version>
}

/** Reads all that the request can reach. Whatever else the catalog holds plays no part. */
export function* findProviders(catalog: Catalog, request: ReadonlyArray<Requirement>): Asking<Providers> {
  const needs = request.map((requirement) => catalog.need(requirement))
  const uses = (yield* reachableUses(catalog, needs, true)).flat()
  const wanted = [...new Set([...needs, ...uses.map(({ need }) => need)])].filter(({ positive }) => positive)
  const found: Array<Wanted & { readonly by: Family }> = []
  for (const [family, some] of groupBy(wanted, ({ target }) => target)) {
    const places = needs
      .filter(({ target }) => target === family)
      .reduce(
        (left, need) => Bits.both(left, need.allowedEntries),
        some.map((need) => need.allowedEntries).reduce(Bits.either)
      )
    for (const { extensions, place, state } of family.entries)
      if (extensions && state === "usable" && Bits.has(places, place))
        found.push(...extensions.provides.map((each) => ({ ...each, by: family })))
  }
  const usesOn = groupBy(found.length > 0 ? uses : [], ({ need }) => need.target)
  const versions = new Map<string, Array<Version>>()
  const ways = new Map<string, Set<string>>()
  for (const [name, some] of groupBy(found, (each) => each.name)) {
    const providers = some.map(({ by }) => by)
    versions.set(name, [...new Map(some.map(({ version }) => [version.key, version])).values()])
    ways.set(name, new Set([...leadingTo(providers, usesOn)].map((family) => family.name)))
  }
  return { versions, ways }
}

export class StandInCatalog extends Catalog {
  private readonly provisions = new Map<string, Need>()
  private readonly kept: ReadonlyMap<string, Chosen>

  constructor(
    private readonly base: Catalog,
    private readonly providers: Providers,
    private readonly restrictions: Restrictions = {}
  ) {
    // What is merely optional must not stop the resolve by naming a family that this site lacks.
    super(restrictions.kept ? { ...base.policy, errorOnMissingVariantRequires: false } : base.policy)
    this.kept = new Map(restrictions.kept?.map((each) => [each.name, each]))
  }

  protected override *listingsOf(families: ReadonlyArray<Family>): Asking<ReadonlyArray<Listing>> {
    const originals = families.map(({ name }) => this.base.family(name))
    yield* this.base.list(originals)
    return originals.map(({ listing }) => listing as Listing)
  }

  protected override *releasesOf(unread: ReadonlyArray<Unread>): Asking<ReadonlyArray<Release | undefined>> {
    const originals = unread.map(({ family: { name }, entry: { version } }) => {
      const family = this.base.family(name)
      return { family, places: family.entriesWithin(exactly(version)) }
    })
    yield* this.base.read(originals)
    return originals.map(({ family, places }) => {
      const entry = family.entries[Bits.first(places)] as ListedVersion
      // A broken package matters only if its family turns out not to be provided.
      const mayBeProvided = this.providers.versions.has(family.name) && !this.restrictions.provided
      return entry.state === "broken" && mayBeProvided ? undefined : (entry.release ?? undefined)
    })
  }

  protected override recordListing(family: Family, listing: Listing): void {
    super.recordListing(family, listing)
    const { listingFault, mustBeReal } = this.base.family(family.name)
    family.listingFault = listingFault
    const versions = this.providers.versions.get(family.name)
    if (!versions || listingFault) return
    const { provided } = this.restrictions
    const real = provided?.has(family.name) ? [] : Either.getOrElse(listing, () => [])
    family.entries = entriesOf([...real, ...versions], real.length)
    for (const entry of family.entries.filter(({ isStandIn }) => isStandIn)) {
      const { key } = entry.version
      Bits.add(family.settled, entry.place)
      entry.state = "absent"
      const wouldReplace = mustBeReal || this.kept.get(family.name)?.version.key === key
      if (wouldReplace || (provided && provided.get(family.name)?.key !== key)) continue
      entry.state = "usable"
      Bits.add(family.standInPlaces, entry.place)
      Bits.add(family.standIns, family.candidates.length)
      family.addCandidate(entry, null, [], [])
    }
  }

  /** What a check has hidden or barred in the base is so here too. */
  protected override recordRelease(family: Family, entry: ListedVersion, release: Release | undefined): void {
    const base = this.base.family(family.name)
    const { state, hiddenBy, candidates } = base.entryOf(entry.version) as ListedVersion
    if (state === "hidden") {
      entry.state = state
      entry.hiddenBy = hiddenBy
      return
    }
    super.recordRelease(family, entry, release)
    for (const { variant, bit } of entry.candidates)
      if (Bits.has(base.barred, (candidates[variant ?? 0] as Candidate).bit))
        family.barred = Bits.either(family.barred, Bits.run(bit, bit + 1))
  }

  protected override addCandidate(
    family: Family,
    entry: ListedVersion,
    variant: number | null,
    own: ReadonlyArray<Requirement>,
    needs: ReadonlyArray<Need>
  ): void {
    const kept = this.kept.get(family.name)
    if (kept?.version.key === entry.version.key && kept.variant !== variant) return
    const provisions = entry.extensions?.provides.map((each) => this.provision(each))
    family.addCandidate(entry, variant, own, provisions ? [...needs, ...provisions] : needs)
  }

  private provision({ name, version }: Wanted): Need {
    const text = qualifiedName(name, version)
    const need =
      this.provisions.get(text) ?? new Need(makeRequirement(name, "needs", exactly(version)), this.family(name), true)
    this.provisions.set(text, need)
    return need
  }
}
