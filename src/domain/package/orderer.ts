import { maybe, Schema } from "../schema/schema.ts"
import { compareVersions, INFINITY, isVersion, trimVersion, type Version, versionOf } from "../version/version.ts"

export const ORDERER_TYPES = ["sorted", "no_order", "version_split", "soft_timestamp", "per_family"]

/** A Python class of the site's or a script's, with whatever keys that class takes. */
export interface CustomOrderer {
  readonly type: string & { readonly isCustom: true }
  readonly packages?: string | ReadonlyArray<string> | null | undefined
  /** Where `packages` has been asked of the class. */
  readonly asWritten?: CustomOrderer
}

const familyOrderers = () => {
  const packages = maybe(Schema.Union(Schema.String, Schema.Array(Schema.String)))
  const version = Schema.String.pipe(Schema.filter(isVersion, { description: "a version" }))
  return Schema.Union(
    Schema.Struct({ type: Schema.Literal("sorted"), descending: Schema.Boolean, packages }),
    Schema.Struct({ type: Schema.Literal("no_order"), packages }),
    Schema.Struct({ type: Schema.Literal("version_split"), first_version: version, packages }),
    Schema.Struct({
      type: Schema.Literal("soft_timestamp"),
      timestamp: Schema.Number,
      rank: Schema.optional(Schema.Int.pipe(Schema.nonNegative())),
      packages
    })
  )
}
type BuiltInOrderer = ReturnType<typeof familyOrderers>["Type"]
export type FamilyOrderer = BuiltInOrderer | CustomOrderer

// The filter is on the whole, so that a built-in orderer's own fault is the one reported.
const customOrderer = () =>
  Schema.Struct({ type: Schema.String }, { key: Schema.String, value: Schema.Unknown }).pipe(
    Schema.filter(({ type }) => !ORDERER_TYPES.includes(type), { description: "an orderer" })
  ) as unknown as Schema.Schema<CustomOrderer>

export const ordererSchema = () => {
  const single = Schema.Union(...familyOrderers().members, customOrderer())
  return Schema.Union(
    ...single.members,
    Schema.Struct({
      type: Schema.Literal("per_family"),
      orderers: Schema.Array(single),
      default_order: maybe(single)
    })
  )
}
export type Orderer = ReturnType<typeof ordererSchema>["Type"]

export const isCustom = (orderer: Orderer): orderer is CustomOrderer => !ORDERER_TYPES.includes(orderer.type)

const membersOf = (orderer: Orderer): ReadonlyArray<FamilyOrderer> =>
  isCustom(orderer) || orderer.type !== "per_family" ? [orderer] : orderer.orderers

const defaultOf = (orderer: Orderer) =>
  isCustom(orderer) || orderer.type !== "per_family" ? null : orderer.default_order

export const hasCustom = (orderers: ReadonlyArray<Orderer>): boolean =>
  orderers.some((orderer) => [...membersOf(orderer), defaultOf(orderer)].some((each) => each && isCustom(each)))

/** Where an orderer puts a version. */
export interface Rank {
  readonly version: Version
  /** Within one group, whether higher versions or lower ones are preferred, or neither. */
  readonly direction: 1 | -1 | 0
  /** For the orderers that split a family in two: 1 for the preferred part, 0 for the other. */
  readonly group?: number
  /** For a release that is too late: its leading tokens, of which lower ones are preferred. */
  readonly series?: Version
  /** From a custom orderer. Places compare only within one family. */
  readonly placed?: { readonly family: string; readonly place: number } | undefined
}

export type Preference = (version: Version) => Rank

/**
 * Two families with different kinds of orderer, at one version. As in rez, that ends the comparison of two variants
 * with neither preferred, so it is not zero.
 */
export const UNORDERED = Number.MIN_VALUE

/** Positive when `a` is preferred. The two may come from different families. */
export const compareRanks = (a: Rank, b: Rank): number => {
  if (a.placed && a.placed.family === b.placed?.family) return a.placed.place - b.placed.place
  if (a.group !== undefined && b.group !== undefined && a.group !== b.group) return a.group - b.group
  const byVersion = compareVersions(a.version, b.version)
  // Open upper bounds meet like this when one family has `version_split` and the other `soft_timestamp`.
  if (a.version === INFINITY && byVersion === 0 && !a.series !== !b.series) return a.series ? -1 : 1
  if (a.direction !== b.direction || a.group !== b.group || !a.series !== !b.series) return byVersion || UNORDERED
  return (a.series && b.series && compareVersions(b.series, a.series)) || a.direction * byVersion
}

export interface DatedVersion {
  readonly version: Version
  readonly timestamp: number | undefined
}

const HIGHEST_FIRST: FamilyOrderer = { type: "sorted", descending: true }

const familiesOf = (orderer: FamilyOrderer): ReadonlyArray<string> => [orderer.packages ?? "*"].flat()

const naming = (orderers: ReadonlyArray<Orderer>, name: string): FamilyOrderer | undefined => {
  for (const orderer of orderers) {
    const found = membersOf(orderer).findLast((member) => familiesOf(member).includes(name))
    if (found) return found
    const fallback = name === "*" && defaultOf(orderer)
    if (fallback) return fallback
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

/** `places` are by the version's key. */
export const customPreference =
  (family: string, places: ReadonlyMap<string, number>): Preference =>
  (version) => {
    const place = places.get(version.key)
    return { version, direction: 1, placed: place === undefined ? undefined : { family, place } }
  }

/** `dated` is the whole family in rising order, and matters only to `soft_timestamp`. */
export const preferenceOf = (orderer: BuiltInOrderer, dated: ReadonlyArray<DatedVersion> = []): Preference => {
  switch (orderer.type) {
    case "no_order":
      return (version) => ({ version, direction: 0 })
    case "sorted":
      return (version) => ({ version, direction: orderer.descending ? 1 : -1 })
    case "version_split": {
      const split = versionOf(orderer.first_version).key
      return (version) => ({ version, direction: 1, group: Number(version.key <= split) })
    }
    case "soft_timestamp": {
      const { timestamp, rank = 0 } = orderer
      const late = firstLate(dated, timestamp, rank)
      return (version) =>
        late && version.key >= late.key
          ? { version, direction: 1, group: 0, series: rank === 0 ? version : trimVersion(version, rank - 1) }
          : { version, direction: 1, group: 1 }
    }
  }
}
