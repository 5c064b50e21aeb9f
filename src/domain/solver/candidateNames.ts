// Short names for sets of versions and variants.
import { groupBy } from "../collections/groupBy.ts"
import { qualifiedName } from "../requirement/requirement.ts"
import { listed } from "../text/words.ts"
import { after, before, type Range } from "../version/range.ts"
import type { Candidate, Family, ListedVersion } from "./family.ts"

const MOST_STRETCHES = 4

const textOf = (entry: ListedVersion | undefined): string => entry?.version.text ?? ""

/** Rising stretches of `entries` that no other version of the family interrupts, hidden ones aside. */
const stretchesOf = (family: Family, entries: ReadonlySet<ListedVersion>): Array<Array<ListedVersion>> => {
  const stretches: Array<Array<ListedVersion>> = [[]]
  for (const entry of family.entries.toReversed()) {
    if (entries.has(entry)) stretches.at(-1)?.push(entry)
    else if (entry.state !== "absent" && entry.state !== "hidden" && !entry.isStandIn) stretches.push([])
  }
  return stretches.filter((stretch) => stretch.length > 0)
}

/** `paint-1.2`, `paint-1.0..1.9|3.0`, or for many scattered versions their number and ends. */
export const nameEntries = (family: Family, entries: ReadonlyArray<ListedVersion>): string => {
  const stretches = stretchesOf(family, new Set(entries))
  const all = stretches.flat()
  if (all.length === 1) return qualifiedName(family.name, (all[0] as ListedVersion).version)
  if (stretches.length > MOST_STRETCHES) {
    return `${all.length} versions of ${family.name} from ${textOf(all[0])} to ${textOf(all.at(-1))}`
  }
  const texts = stretches.map((each) =>
    each.length > 1 ? `${textOf(each[0])}..${textOf(each.at(-1))}` : textOf(each[0])
  )
  return `${family.name}-${texts.join("|")}`
}

/** A range that holds `entries` and no other version that is on offer. */
export const rangeOfEntries = (family: Family, entries: ReadonlyArray<ListedVersion>): Range =>
  stretchesOf(family, new Set(entries)).map((stretch) => ({
    from: before((stretch[0] as ListedVersion).version),
    to: after((stretch.at(-1) as ListedVersion).version)
  }))

export const byEntry = (candidates: ReadonlyArray<Candidate>): Map<ListedVersion, Array<Candidate>> =>
  groupBy(candidates, ({ entry }) => entry)

/** As `nameEntries`, but saying where only some variants of a version are meant. */
export const nameCandidates = (family: Family, candidates: ReadonlyArray<Candidate>): string => {
  const groups = [...byEntry(candidates)]
  const whole = groups.filter(([entry, some]) => some.length === entry.candidates.length).map(([entry]) => entry)
  const partial = groups.filter(([entry, some]) => some.length < entry.candidates.length)
  const indexes = new Set(partial.map(([, some]) => listed(some.map(({ variant }) => `${variant}`))))
  const [only = ""] = indexes
  const variants = indexes.size > 1 ? "some variants" : `${only.includes(" ") ? "variants" : "variant"} ${only}`
  return listed([
    ...(whole.length > 0 ? [nameEntries(family, whole)] : []),
    ...(partial.length > 0
      ? [
          `${variants} of ${nameEntries(
            family,
            partial.map(([entry]) => entry)
          )}`
        ]
      : [])
  ])
}
