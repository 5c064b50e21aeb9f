// The packages of an environment, which are members beside its sources.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { familyOfMember, packageMember } from "../../../domain/home/members.ts"
import type { EnvironmentMember, StoredOffer } from "../../../domain/home/records.ts"
import { familyFor, type Offer } from "../../../domain/manifest/offers.ts"
import { parseRequirements } from "../../../domain/requirement/requirement.ts"
import { versionOf } from "../../../domain/version/version.ts"
import type { Home, Work } from "../home/home.ts"
import { type Pin, solveWithSources, type VersionPins } from "./solveWithSources.ts"

export const offerOf = ({ version, requires, variants }: StoredOffer, file: string) =>
  Either.zipWith(
    parseRequirements(requires),
    Either.all(variants.map(parseRequirements)),
    (shared, own): Offer => ({ version: versionOf(version), requires: shared, variants: own, file })
  )

export const asksForPackages = (offer: StoredOffer | undefined): boolean =>
  offer !== undefined && offer.requires.length + offer.variants.length > 0

/** What the solver is asked: the sources that need packages, and then the requests. */
const requestOf = (members: ReadonlyArray<EnvironmentMember>): Array<string> => [
  ...members.filter(({ offer }) => asksForPackages(offer)).map(({ name }) => familyFor(name)),
  ...members.flatMap(({ requests = [] }) => requests)
]

export const handlesOf = (members: ReadonlyArray<EnvironmentMember>) =>
  members.flatMap((member) =>
    member.package
      ? [{ ...member.package, name: familyOfMember(member) ?? "", version: versionOf(member.version) }]
      : []
  )

/** Gives `next` with its packages solved again. Those of `present` keep their versions where they can. */
export const resolveKeepingVersions = (
  home: Home,
  present: ReadonlyArray<EnvironmentMember>,
  next: ReadonlyArray<EnvironmentMember>,
  locked: ReadonlyArray<Pin> = []
): Work<Array<EnvironmentMember>> =>
  resolvedMembers(home, next, {
    locked,
    preferred: handlesOf(present).map(({ name, version }) => ({ name, version: version.text }))
  })

export const resolvedMembers = (
  home: Home,
  next: ReadonlyArray<EnvironmentMember>,
  pins: VersionPins
): Work<Array<EnvironmentMember>> =>
  Effect.gen(function* () {
    const sources = next.filter((member) => !familyOfMember(member))
    const asking = next.filter(({ requests }) => requests)
    const request = requestOf([...sources, ...inRequestOrder(asking)])
    if (request.length === 0) return sources
    const offers = new Map<string, Array<Offer>>()
    for (const { name, offer, root } of sources) if (offer) offers.set(familyFor(name), [yield* offerOf(offer, root)])
    const { solved, variants } = yield* solveWithSources(
      yield* home.site,
      offers,
      yield* parseRequirements(request),
      pins
    )
    const memberFor = (family: string) =>
      asking.find((member) => familyOfMember(member) === family) ?? packageMember(family)
    const places = new Map(pins.locked?.map(({ name }, i) => [name, i]))
    // A lock has the order of the commands too.
    const isLocked = variants.every((variant) => places.has(variant.package.name))
    const ordered = isLocked
      ? variants.toSorted((a, b) => (places.get(a.package.name) ?? 0) - (places.get(b.package.name) ?? 0))
      : variants
    const resolved = [
      ...ordered.map(({ package: { name, version, location }, index, root }) => ({
        ...memberFor(name),
        version: version.text,
        root: root ?? "",
        package: { location, index }
      })),
      ...solved.ephemerals.map(({ name, text }) => ({
        ...memberFor(name),
        version: text.slice(name.length).replace(/^-/, ""),
        ephemeral: text
      }))
    ]
    const unmet = asking
      .filter(({ name }) => !resolved.some((member) => member.name === name))
      .map((member) => ({ ...member, version: "", root: "", package: undefined }))
    return [...sources, ...resolved, ...unmet]
  })

/** Members are kept in the order of their commands, and an earlier request has priority, so each has its rank. */
export const inRequestOrder = (members: ReadonlyArray<EnvironmentMember>): Array<EnvironmentMember> =>
  members.filter(({ requests }) => requests).sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0))
