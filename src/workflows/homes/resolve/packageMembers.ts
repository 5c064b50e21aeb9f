// The packages of an environment, which are members beside its sources.

import * as Effect from "effect/Effect"
import type { InvalidVariable } from "../../../domain/config/variables.ts"
import { wantedData } from "../../../domain/context/rxt.ts"
import type { InvalidFile, InvalidText, ResolveFailed } from "../../../domain/errors/errors.ts"
import { familyOfMember, packageMember } from "../../../domain/home/members.ts"
import { handlesOf, inRequestOrder, offerOf, requestOf } from "../../../domain/home/packageMembers.ts"
import type { EnvironmentMember } from "../../../domain/home/records.ts"
import { familyFor, type Offer } from "../../../domain/manifest/offers.ts"
import { parseRequirements } from "../../../domain/requirement/requirement.ts"
import type { FsError } from "../../../services/Fs.ts"
import type { Services } from "../../site/site.ts"
import type { Home } from "../home/home.ts"
import { type Pin, solveWithSources, type VersionPins } from "./solveWithSources.ts"

export type ResolveError = FsError | InvalidFile | InvalidText | InvalidVariable | ResolveFailed

/** Gives `next` with its packages solved again. Those of `present` keep their versions where they can. */
export const resolveKeepingVersions = (
  home: Home,
  present: ReadonlyArray<EnvironmentMember>,
  next: ReadonlyArray<EnvironmentMember>,
  locked: ReadonlyArray<Pin> = []
) =>
  resolvedMembers(home, next, {
    locked,
    preferred: handlesOf(present).map(({ name, version }) => ({ name, version: version.text }))
  })

export const resolvedMembers = (
  home: Home,
  next: ReadonlyArray<EnvironmentMember>,
  pins: VersionPins
): Effect.Effect<Array<EnvironmentMember>, ResolveError, Services> =>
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
        package: { location, index },
        provides: solved.packages.find((each) => each.name === name)?.extensions?.provides.map(wantedData)
      })),
      ...solved.ephemerals.map(({ name, text }) => ({
        ...memberFor(name),
        version: text.slice(name.length).replace(/^-/, ""),
        ephemeral: text
      }))
    ]
    const unmet = asking
      .filter(({ name }) => !resolved.some((member) => member.name === name))
      .map((member) => ({ ...member, version: "", root: "", package: undefined, provides: undefined }))
    return [...sources, ...resolved, ...unmet]
  })
