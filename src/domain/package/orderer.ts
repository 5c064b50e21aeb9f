import { Schema } from "../schema.ts"
import { compareVersions, isVersion, trimVersion, type Version, versionOf } from "../version/version.ts"

const packages = Schema.optional(Schema.NullOr(Schema.Union(Schema.String, Schema.Array(Schema.String))))
const VersionText = Schema.String.pipe(Schema.filter(isVersion, { message: () => "Expected a version" }))

const FamilyOrderer = Schema.Union(
  Schema.Struct({ type: Schema.Literal("sorted"), descending: Schema.Boolean, packages }),
  Schema.Struct({ type: Schema.Literal("no_order"), packages }),
  Schema.Struct({ type: Schema.Literal("version_split"), first_version: VersionText, packages }),
  Schema.Struct({
    type: Schema.Literal("soft_timestamp"),
    timestamp: Schema.Number,
    rank: Schema.optional(Schema.Int.pipe(Schema.nonNegative())),
    packages
  })
)
export type FamilyOrderer = typeof FamilyOrderer.Type

export const Orderer = Schema.Union(
  ...FamilyOrderer.members,
  Schema.Struct({
    type: Schema.Literal("per_family"),
    orderers: Schema.Array(FamilyOrderer),
    default_order: Schema.optional(Schema.NullOr(FamilyOrderer))
  })
)
export type Orderer = typeof Orderer.Type

/** Positive when the first version is preferred. */
export type Preference = (a: Version, b: Version) => number

export interface DatedVersion {
  readonly version: Version
  readonly timestamp: number | undefined
}

const HIGHEST_FIRST: FamilyOrderer = { type: "sorted", descending: true }

const familiesOf = (orderer: FamilyOrderer): ReadonlyArray<string> => [orderer.packages ?? "*"].flat()

const naming = (orderers: ReadonlyArray<Orderer>, name: string): FamilyOrderer | undefined => {
  for (const orderer of orderers) {
    const members = orderer.type === "per_family" ? orderer.orderers : [orderer]
    const found = members.findLast((member) => familiesOf(member).includes(name))
    if (found) return found
    if (name === "*" && orderer.type === "per_family" && orderer.default_order) return orderer.default_order
  }
  return undefined
}

/** The first orderer that names the family, or else the first that applies to all. */
export const ordererFor = (orderers: ReadonlyArray<Orderer>, family: string): FamilyOrderer =>
  naming(orderers, family) ?? naming(orderers, "*") ?? HIGHEST_FIRST

/** The lowest version that counts as released too late. `dated` is in rising order. */
const firstLate = (dated: ReadonlyArray<DatedVersion>, deadline: number, rank: number): Version | undefined => {
  const lastInTime = dated.findLastIndex(({ timestamp }) => !!timestamp && timestamp <= deadline)
  if (rank === 0) return dated.slice(lastInTime + 1).find(({ timestamp }) => timestamp)?.version
  const [anchor, ...later] = dated.slice(Math.max(lastInTime, 0))
  const series = anchor && trimVersion(anchor.version, rank - 1).key
  return later.find(({ version }) => trimVersion(version, rank - 1).key !== series)?.version
}

/** `dated` is the whole family in rising order, and matters only to `soft_timestamp`. */
export const preferenceOf = (orderer: FamilyOrderer, dated: ReadonlyArray<DatedVersion> = []): Preference => {
  switch (orderer.type) {
    case "no_order":
      return () => 0
    case "sorted":
      return orderer.descending ? compareVersions : (a, b) => compareVersions(b, a)
    case "version_split": {
      const split = versionOf(orderer.first_version).key
      return (a, b) => Number(a.key <= split) - Number(b.key <= split) || compareVersions(a, b)
    }
    case "soft_timestamp": {
      const { timestamp, rank = 0 } = orderer
      const late = firstLate(dated, timestamp, rank)?.key
      if (late === undefined) return compareVersions
      const series = (version: Version) => (rank === 0 ? version : trimVersion(version, rank - 1))
      return (a, b) => {
        if (a.key < late || b.key < late) return Number(a.key < late) - Number(b.key < late) || compareVersions(a, b)
        return compareVersions(series(b), series(a)) || compareVersions(a, b)
      }
    }
  }
}
