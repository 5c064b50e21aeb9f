// Why a package is in a resolve, and why not at a newer version.
import { groupBy } from "../collections/groupBy.ts"
import { allows, isEphemeral, makeRequirement, type Requirement } from "../requirement/requirement.ts"
import { nameEntries, rangeOfEntries } from "../solver/candidateNames.ts"
import type { Catalog } from "../solver/catalog.ts"
import type { Family, ListedVersion } from "../solver/family.ts"
import { providedBy, wantedName } from "../solver/provided.ts"
import type { Asking } from "../solver/questions.ts"
import { type Chosen, solve } from "../solver/solve.ts"
import { listed } from "../text/words.ts"
import { after, TOP } from "../version/range.ts"
import { type Asked, chainFinder, requestFacts, wholeRequest } from "./chains.ts"
import { describeRule, indent, reasonLines } from "./describe.ts"
import { explain } from "./explain.ts"
import { optionalLines } from "./optional.ts"

const MOST_NAMED = 4

/** A requirement on the family, and who has it. */
interface Limit {
  readonly requirement: Requirement
  readonly holder: string
  /** With the packages from the request down to the holder. */
  readonly inFull: string
}

const someOf = (items: ReadonlyArray<string>): string =>
  listed(
    items.length > MOST_NAMED ? [...items.slice(0, MOST_NAMED - 1), `${items.length - MOST_NAMED + 1} more`] : items
  )

const limitsOn = (name: string, asked: Asked, packages: ReadonlyArray<Chosen>): Array<Limit> => {
  const chainTo = chainFinder(asked, packages)
  const requested = requestFacts(asked)
    .filter(({ family }) => family === name)
    .map(({ parsed, implicit }) => {
      const holder = implicit ? "an implicit request" : "the request"
      return { requirement: parsed, holder, inFull: `${holder}, as ${parsed.text}` }
    })
  const required = packages.flatMap((chosen) => {
    const requirement = chosen.requires.find((each) => each.name === name)
    if (!requirement) return []
    const path = [...(chainTo(chosen.name)?.hops ?? []).map((hop) => hop.package), wantedName(chosen)]
    return [
      {
        requirement,
        holder: wantedName(chosen),
        inFull: `${path.join(" -> ")}, which requires ${requirement.text}`,
        length: path.length
      }
    ]
  })
  return [...requested, ...required.sort((a, b) => a.length - b.length)]
}

/** What can be said against one version without solving anything. */
const plainObstacle = (entry: ListedVersion, limits: ReadonlyArray<Limit>): string | undefined => {
  if (entry.hiddenBy) return `hidden by ${describeRule(entry.hiddenBy.text)}`
  const against = limits.filter(({ requirement }) => !allows(requirement, entry.version))
  if (against.length > 0)
    return `ruled out by ${someOf(against.map(({ requirement, holder }) => `${requirement.text} from ${holder}`))}`
  return entry.fault && `unreadable: ${entry.fault.message}`
}

const describeChanges = (name: string, before: ReadonlyArray<Chosen>, then: ReadonlyArray<Chosen>): string => {
  const changes = before.flatMap((old) => {
    const next = then.find((each) => each.name === old.name)
    return old.name === name || !next || next.version.key === old.version.key
      ? []
      : [`${wantedName(old)} to ${wantedName(next)}`]
  })
  return changes.length > 0
    ? `possible if requested, but that changes ${someOf(changes)}`
    : "possible if requested; the solver's order of preference passed over it, or it is newer than the context"
}

/** Asks the solver for the versions that nothing plainly rules out, and takes away what each answer accounts for. */
function* tryVersions(
  catalog: Catalog,
  family: Family,
  entries: ReadonlyArray<ListedVersion>,
  asked: Asked,
  packages: ReadonlyArray<Chosen>
): Asking<Array<[ListedVersion, string]>> {
  const verdicts: Array<[ListedVersion, string]> = []
  for (let left = entries; left.length > 0; ) {
    const trial = {
      ...asked,
      request: [...asked.request, makeRequirement(family.name, "needs", rangeOfEntries(family, left))]
    }
    const outcome = yield* solve(catalog, wholeRequest(trial))
    let verdict: string
    if (outcome._tag === "Solved") verdict = describeChanges(family.name, packages, outcome.packages)
    else if (outcome._tag === "Unreadable") verdict = `not known, because of ${outcome.fault.message}`
    else {
      const [headline, ...lines] = reasonLines(yield* explain(catalog, trial, outcome))
      verdict = [`if requested, ${headline}`, ...lines].join("\n  ")
    }
    const taken = "packages" in outcome ? outcome.packages.find(({ name }) => name === family.name) : undefined
    const judged = left.filter(({ version }) => !taken || version.key === taken.version.key)
    for (const entry of judged) verdicts.push([entry, verdict])
    left = left.filter((entry) => !judged.includes(entry))
  }
  return verdicts
}

function* newerLines(
  catalog: Catalog,
  chosen: Chosen,
  limits: ReadonlyArray<Limit>,
  asked: Asked,
  packages: ReadonlyArray<Chosen>
): Asking<Array<string>> {
  const family = catalog.family(chosen.name)
  yield* catalog.list([family])
  yield* catalog.read([{ family, places: family.entriesWithin([{ from: after(chosen.version), to: TOP }]) }])
  const newer = family.entries.filter(({ version, state }) => version.key > chosen.version.key && state !== "absent")
  if (newer.length === 0) return ["no newer version exists"]
  const verdicts = new Map(newer.map((entry) => [entry, plainObstacle(entry, limits)]))
  const open = newer.filter((entry) => !verdicts.get(entry))
  for (const [entry, verdict] of yield* tryVersions(catalog, family, open, asked, packages))
    verdicts.set(entry, verdict)
  const lines = [...groupBy(newer, (entry) => verdicts.get(entry))].map(([verdict, entries]) =>
    indent(1, `${nameEntries(family, entries)}: ${verdict}`)
  )
  return ["newer versions:", ...lines]
}

/** `name` must be one of `packages`, provided by or optional for one of them, or an ephemeral of the resolve. */
export function* why(
  catalog: Catalog,
  name: string,
  asked: Asked,
  packages: ReadonlyArray<Chosen>,
  ephemerals: ReadonlyArray<Requirement> = []
): Asking<string> {
  const provided = providedBy(packages).find((each) => each.name === name)
  const chosen = packages.find((each) => each.name === name)
  const subject = chosen ?? provided
  const optional = yield* optionalLines(catalog, name, asked, { packages, ephemerals })
  if (!subject && !isEphemeral(name)) return [`${name} is not in the resolve`, ...optional].join("\n")
  const limits = limitsOn(name, asked, packages)
  const section = (title: string, some: ReadonlyArray<Limit>) =>
    some.length === 0 ? [] : [title, ...some.map(({ inFull }) => indent(1, inFull))]
  return [
    ...(provided ? [`${wantedName(provided)} is provided by ${listed(provided.by.map(wantedName))}`] : []),
    ...section(
      `${subject ? wantedName(subject) : name} is needed by:`,
      limits.filter(({ requirement }) => requirement.kind === "needs")
    ),
    ...optional,
    ...section(
      "and limited by:",
      limits.filter(({ requirement }) => requirement.kind !== "needs")
    ),
    ...(chosen ? yield* newerLines(catalog, chosen, limits, asked, packages) : [])
  ].join("\n")
}
