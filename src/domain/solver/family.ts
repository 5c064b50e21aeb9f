// The index that the search runs on: families, their candidates, and the requirements that link them.

import * as Bits from "../collections/bits.ts"
import type { InvalidFile } from "../errors/errors.ts"
import type { Rule } from "../package/filter.ts"
import type { Preference } from "../package/orderer.ts"
import { isEphemeral, type Requirement } from "../requirement/requirement.ts"
import { exactly, inverse, type Range } from "../version/range.ts"
import { compareVersions, type Version } from "../version/version.ts"
import type { Extensions, Listing, Release } from "./questions.ts"

/** A listed version, and what is known of it so far. */
export interface ListedVersion {
  readonly version: Version
  /** Its place in the repositories' listing, which breaks an orderer's ties. */
  readonly listed: number
  /** Its place in the family's `entries`. */
  readonly place: number
  state: "unread" | "absent" | "hidden" | "broken" | "usable"
  hiddenBy: Rule | undefined
  fault: InvalidFile | undefined
  timestamp: number | undefined
  candidates: Array<Candidate>
  /** Whether it is no package, but a version that a provider stands for. */
  readonly isStandIn: boolean
  extensions: Extensions | undefined
  /** In a catalog that lasts or has extensions, the answer that all this was made from. Null stands for no package. */
  release: Release | null | undefined
}

/** The highest first. Those from `firstStandIn` on are stand-ins. */
export const entriesOf = (versions: ReadonlyArray<Version>, firstStandIn = versions.length): Array<ListedVersion> =>
  versions
    .map((version, listed) => ({ version, listed }))
    .sort((a, b) => compareVersions(b.version, a.version))
    .map(({ version, listed }, place) => ({
      version,
      listed,
      place,
      state: "unread",
      hiddenBy: undefined,
      fault: undefined,
      timestamp: undefined,
      candidates: [],
      isStandIn: listed >= firstStandIn,
      extensions: undefined,
      release: undefined
    }))

/** One variant of one version. */
export interface Candidate {
  readonly family: Family
  readonly entry: ListedVersion
  /** Its member number in the family's bit sets. */
  readonly bit: number
  readonly variant: number | null
  /** The variant's own requirements, as written. */
  readonly variantRequires: ReadonlyArray<Requirement>
  /** The package's and the variant's requirements, merged by name. */
  readonly needs: ReadonlyArray<Need>
  /** The link of each of `needs`. */
  readonly links: ReadonlyArray<Link>
}

/** All that the candidates of one family say about another. */
export interface Link {
  readonly source: Family
  readonly target: Family
  /** The candidates of `source` that positively require `target`. */
  readonly requirers: Array<number>
  readonly uses: Array<Use>
}

/** One distinct requirement, with the candidates of one family that carry it. */
export interface Use {
  readonly source: Family
  readonly need: Need
  readonly carriers: Array<number>
}

/** What candidates with one list of needs share: its links, and the sets of requirers and carriers that they join. */
interface Wiring {
  readonly links: ReadonlyArray<Link>
  readonly sets: ReadonlyArray<Array<number>>
}

export class Family {
  readonly ephemeral: boolean
  listed = false
  /** The answer that `entries` were made from. */
  listing: Listing | undefined = undefined
  listingFault: InvalidFile | undefined = undefined
  /** The highest version first. */
  entries: ReadonlyArray<ListedVersion> = []
  /** The entries that need no more reading, by their place in `entries`. */
  readonly settled: Array<number> = []
  readonly broken: Array<number> = []
  /** The stand-ins among `entries`, and among `candidates`. */
  readonly standInPlaces: Array<number> = []
  readonly standIns: Array<number> = []
  /** Candidates that a solve and its explanation must do without. Only a check sets this, to pin a variant. */
  barred: Bits.Bits = []
  /** Whether no provider may stand for it. Only a check sets this, for the family that it is about. */
  mustBeReal = false
  /** In the order that they were read. */
  readonly candidates: Array<Candidate> = []
  private readonly candidatePlaces: Array<number> = []
  private readonly wirings = new Map<ReadonlyArray<Need>, Wiring>()
  private readonly usesByNeed = new Map<Need, Use>()
  readonly outgoing = new Map<Family, Link>()
  readonly uses: Array<Use> = []
  preference: Preference | undefined = undefined
  /** `entries` with the preferred first. */
  ranked: ReadonlyArray<ListedVersion> | undefined = undefined

  constructor(
    readonly id: number,
    readonly name: string
  ) {
    this.ephemeral = isEphemeral(name)
  }

  addCandidate(
    entry: ListedVersion,
    variant: number | null,
    variantRequires: ReadonlyArray<Requirement>,
    needs: ReadonlyArray<Need>
  ): void {
    const bit = this.candidates.length
    const { links, sets } = this.wiringOf(needs)
    for (let i = 0; i < sets.length; i++) Bits.add(sets[i] as Array<number>, bit)
    const candidate = { family: this, entry, bit, variant, variantRequires, needs, links }
    this.candidates.push(candidate)
    this.candidatePlaces.push(entry.place)
    entry.candidates.push(candidate)
  }

  candidatesIn(bits: Bits.Bits): Array<Candidate> {
    return Bits.members(bits).map((bit) => this.candidates[bit] as Candidate)
  }

  /** The places in `entries` of the versions that lie in `range`. */
  entriesWithin(range: Range): Bits.Bits {
    const within: Array<number> = []
    for (const { from, to } of range) {
      Bits.addRun(within, this.firstBelow(to.key), this.firstBelow(from.key))
    }
    return within
  }

  entryOf(version: Version): ListedVersion | undefined {
    return this.entries[Bits.first(this.entriesWithin(exactly(version)))]
  }

  candidatesOf(places: Bits.Bits): Bits.Bits {
    const bits: Array<number> = []
    const { candidatePlaces } = this
    for (let bit = 0; bit < candidatePlaces.length; bit++)
      if (Bits.has(places, candidatePlaces[bit] as number)) Bits.add(bits, bit)
    return bits
  }

  private firstBelow(key: string): number {
    let low = 0
    for (let high = this.entries.length; low < high; ) {
      const middle = (low + high) >> 1
      if ((this.entries[middle] as ListedVersion).version.key >= key) low = middle + 1
      else high = middle
    }
    return low
  }

  private wiringOf(needs: ReadonlyArray<Need>): Wiring {
    const known = this.wirings.get(needs)
    if (known) return known
    const sets: Array<Array<number>> = []
    const links = needs.map((need) => {
      const link = this.outgoing.get(need.target) ?? this.linkTo(need.target)
      if (need.positive) sets.push(link.requirers)
      sets.push(this.useOf(link, need).carriers)
      return link
    })
    const wiring = { links, sets }
    this.wirings.set(needs, wiring)
    return wiring
  }

  private useOf(link: Link, need: Need): Use {
    let use = this.usesByNeed.get(need)
    if (!use) {
      use = { source: this, need, carriers: [] }
      this.usesByNeed.set(need, use)
      link.uses.push(use)
      this.uses.push(use)
    }
    return use
  }

  private linkTo(target: Family): Link {
    const link = { source: this, target, requirers: [], uses: [] }
    this.outgoing.set(target, link)
    return link
  }
}

/** A requirement, interned, with what it allows of its target. */
export class Need {
  readonly positive: boolean
  private places: Bits.Bits | undefined = undefined
  private bits: Bits.Bits = []
  private candidatesSeen = 0

  constructor(
    readonly requirement: Requirement,
    readonly target: Family,
    /** Whether it comes from `provides`, so that only a stand-in meets it. */
    readonly provides = false
  ) {
    this.positive = requirement.kind === "needs"
  }

  /** Places in the target's `entries`. The target must have been listed. */
  get allowedEntries(): Bits.Bits {
    const { range } = this.requirement
    if (!this.places) {
      const within = this.target.entriesWithin(this.positive ? range : inverse(range))
      this.places = this.provides ? Bits.both(within, this.target.standInPlaces) : within
    }
    return this.places
  }

  /** Among the target's candidates that have been read so far. */
  get allowedCandidates(): Bits.Bits {
    if (this.candidatesSeen !== this.target.candidates.length) {
      this.candidatesSeen = this.target.candidates.length
      this.bits = this.target.candidatesOf(this.allowedEntries)
    }
    return this.bits
  }
}
