// What an environment's members ask of the solver, and which of them are packages of the repositories.

import * as Either from "effect/Either"
import { wantedOf } from "../context/rxt.ts"
import { outsideDemands } from "../manifest/demands.ts"
import { familyFor, type Offer } from "../manifest/offers.ts"
import type { LocatedSource } from "../manifest/sourceList.ts"
import { offeredVersion } from "../manifest/variants.ts"
import { parseRequirements, textsOf } from "../requirement/requirement.ts"
import { type Provided, providedBy } from "../solver/provided.ts"
import { originKey } from "../source/origin.ts"
import { versionOf } from "../version/version.ts"
import { familyOfMember } from "./members.ts"
import type { EnvironmentMember, StoredOffer } from "./records.ts"

export const offerOf = ({ version, requires, variants }: StoredOffer, file: string) =>
  Either.zipWith(
    parseRequirements(requires),
    Either.all(variants.map(parseRequirements)),
    (shared, own): Offer => ({ version: versionOf(version), requires: shared, variants: own, file })
  )

export const asksForPackages = (offer: StoredOffer | undefined): boolean =>
  offer !== undefined && offer.requires.length + offer.variants.length > 0

/** What the solver is asked: the sources that need packages, and then the requests. */
export const requestOf = (members: ReadonlyArray<EnvironmentMember>): Array<string> => [
  ...members.filter(({ offer }) => asksForPackages(offer)).map(({ name }) => familyFor(name)),
  ...members.flatMap(({ requests = [] }) => requests)
]

export const handlesOf = (members: ReadonlyArray<EnvironmentMember>) =>
  members.flatMap((member) =>
    member.package
      ? [{ ...member.package, name: familyOfMember(member) ?? "", version: versionOf(member.version) }]
      : []
  )

export const usesExtensions = (members: ReadonlyArray<EnvironmentMember>): boolean =>
  members.some(({ provides }) => provides)

/** As it was when the members were resolved, whatever the setting is now. */
export const providedAmong = (members: ReadonlyArray<EnvironmentMember>): Array<Provided> =>
  providedBy(
    members.map((member) => ({
      name: familyOfMember(member) ?? "",
      version: versionOf(member.version),
      extensions: { provides: member.provides?.map(wantedOf) ?? [], optional: [] }
    }))
  )

/** Members are kept in the order of their commands, and an earlier request has priority, so each has its rank. */
export const inRequestOrder = (members: ReadonlyArray<EnvironmentMember>): Array<EnvironmentMember> =>
  members.filter(({ requests }) => requests).sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0))

/** What the package.py of each fetched source has turned out to require, by what was fetched. */
export type Definitions = Map<string, StoredOffer>

export const fetchKey = ({ origin, pin }: LocatedSource): string => `${originKey(origin)} ${pin}`

export const storedOffer = (source: LocatedSource, names: ReadonlySet<string>, definitions: Definitions) =>
  Either.map(outsideDemands(source, names), (demands): StoredOffer => {
    const { version = "", requires = [], variants = [] } = definitions.get(fetchKey(source)) ?? {}
    return { version: offeredVersion(source) || version, requires: [...textsOf(demands), ...requires], variants }
  })
