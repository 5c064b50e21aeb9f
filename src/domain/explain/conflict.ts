// Turns a small core into the facts of a Conflict.
import * as Either from "effect/Either"
import * as Bits from "../collections/bits.ts"
import { groupBy } from "../collections/groupBy.ts"
import { mergeByName } from "../requirement/merge.ts"
import { byEntry, nameCandidates, nameEntries } from "../solver/candidateNames.ts"
import type { Catalog } from "../solver/catalog.ts"
import type { Family, ListedVersion, Need } from "../solver/family.ts"
import type { SupportClause } from "../solver/prover/Support.ts"
import type { Asking } from "../solver/questions.ts"
import { compareText } from "../text/words.ts"
import { type Asked, wholeRequest } from "./chains.ts"
import type { Clash, Conflict, HiddenFact, RequiresFact, SupportFact, UnmatchedFact } from "./reason.ts"
import { similarNames } from "./similar.ts"
import { carriersOf, type Requires, type Statement, smallCore } from "./smallCore.ts"

type Limiting = Extract<Statement, { readonly need: Need }>

const MOST_SETS_EXTENDED = 500

const isOnOffer = ({ state }: ListedVersion): boolean => state !== "absent" && state !== "hidden"

const entriesAt = (family: Family, places: Bits.Bits): Array<ListedVersion> =>
  Bits.members(places).map((place) => family.entries[place] as ListedVersion)

const versionsOf = (entries: ReadonlyArray<ListedVersion>): Array<string> =>
  entries.map(({ version, isStandIn }) => version.text + (isStandIn ? " (provided)" : "")).reverse()

/** The entries that something cited asks for, and that the request allows. The proof needs no word about the others. */
const inQuestion = (limits: ReadonlyArray<Limiting>, supporting: Bits.Bits): Bits.Bits => {
  const wanted = limits.reduce<Bits.Bits>(
    (all, { need }) => (need.positive ? Bits.either(all, need.allowedEntries) : all),
    supporting
  )
  return limits.reduce(
    (all, { _tag, need }) => (_tag === "Request" ? Bits.both(all, need.allowedEntries) : all),
    wanted
  )
}

const requiresFact = (statement: Requires, places: Bits.Bits): RequiresFact => {
  const { source, need, uses } = statement
  const bits = Bits.both(carriersOf(statement), source.candidatesOf(places))
  const candidates = source.candidatesIn(bits)
  const target = need.target.name
  return {
    family: source.name,
    versions: [...byEntry(candidates)]
      .sort(([a], [b]) => b.place - a.place)
      .map(([entry, some]) => ({
        version: entry.version.text,
        variants: some.length < entry.candidates.length ? some.map(({ variant }) => variant as number) : null
      })),
    subject: nameCandidates(source, candidates),
    target,
    requirement: need.requirement.text,
    written: uses
      .filter(({ carriers }) => Bits.overlap(carriers, bits))
      .map((use) => use.need.requirement)
      .sort((a, b) => compareText(a.range[0]?.from.key ?? "", b.range[0]?.from.key ?? ""))
      .map(({ text }) => text),
    fromVariants: candidates.every(({ variantRequires }) => variantRequires.some(({ name }) => name === target)),
    ...(need.provides && { provides: true })
  }
}

const supportFact = ({ family, candidates, supporters }: SupportClause): SupportFact => {
  const [first] = family.candidatesIn(candidates)
  const isProvided = first?.entry.isStandIn === true
  return {
    family: family.name,
    subject: isProvided ? nameEntries(family, [first.entry]) : family.name,
    isProvided,
    supporters: [...supporters].map(([source, bits]) => nameCandidates(source, source.candidatesIn(bits)))
  }
}

const supportingPlaces = (family: Family, supports: ReadonlyArray<SupportClause>): Bits.Bits => {
  const places: Array<number> = []
  for (const { supporters } of supports)
    for (const { entry } of family.candidatesIn(supporters.get(family) ?? [])) Bits.add(places, entry.place)
  return places
}

const contradict = (needs: ReadonlyArray<Need>): boolean =>
  Either.isLeft(mergeByName(needs.map((need) => need.requirement)))

const canAllBeMet = (family: Family, needs: ReadonlyArray<Need>): boolean => {
  if (family.ephemeral || !needs.some((need) => need.positive)) return !contradict(needs)
  return entriesAt(family, needs.map((need) => need.allowedEntries).reduce(Bits.both)).some(isOnOffer)
}

/** Two statements about different versions of one family are alternatives, and never have to hold together. */
const areAlternatives = (a: Limiting, b: Limiting): boolean =>
  a._tag === "Requires" && b._tag === "Requires" && a.source === b.source

const clashingSets = (family: Family, limits: ReadonlyArray<Limiting>): Array<Array<Need>> => {
  const possible = limits.filter(({ need }) => canAllBeMet(family, [need]))
  const extended = (set: ReadonlyArray<Limiting>) =>
    possible
      .slice(possible.indexOf(set.at(-1) as Limiting) + 1)
      .filter((next) => !set.some((member) => areAlternatives(member, next)))
      .map((next) => [...set, next])
  // Pairs nearly always do, and larger sets are looked at only when none does.
  let sets = possible.flatMap((limit) => extended([limit]))
  while (sets.length > 0) {
    const clashing = sets.map((set) => set.map(({ need }) => need)).filter((needs) => !canAllBeMet(family, needs))
    if (clashing.length > 0) return clashing
    sets = sets.slice(0, MOST_SETS_EXTENDED).flatMap(extended)
  }
  return []
}

/** An unread folder may turn out to hold no package, so the family is read before its versions are named. */
function* availableVersions(catalog: Catalog, family: Family): Asking<Array<string>> {
  yield* catalog.readWhole([family])
  return versionsOf(family.entries.filter(({ state }) => state !== "absent"))
}

function* meetingPoints(
  catalog: Catalog,
  family: Family,
  limits: ReadonlyArray<Limiting>
): Asking<Pick<Conflict, "unmatched" | "clashes">> {
  const unmatched: Array<UnmatchedFact> = []
  const clashes = new Map<string, Clash>()
  const sets = clashingSets(family, limits)
  for (const need of new Set(limits.map((limit) => limit.need))) {
    if (canAllBeMet(family, [need])) continue
    const available = yield* availableVersions(catalog, family)
    const allHidden = entriesAt(family, need.allowedEntries).some(({ state }) => state === "hidden")
    const similar = available.length > 0 ? [] : yield* similarNames(catalog, family.name)
    unmatched.push({
      family: family.name,
      requirement: need.requirement.text,
      allHidden,
      available,
      similar,
      ...(need.provides && { replaces: true })
    })
  }
  for (const needs of sets) {
    const requirements = needs.map((need) => need.requirement.text)
    const available = contradict(needs) ? [] : yield* availableVersions(catalog, family)
    clashes.set(requirements.toSorted().join(" "), { family: family.name, requirements, available })
  }
  return { unmatched, clashes: [...clashes.values()] }
}

/** For a request that `solve` has found no answer to with this catalog. */
export function* explainConflict(catalog: Catalog, asked: Asked): Asking<Conflict> {
  const core = yield* smallCore(
    catalog,
    wholeRequest(asked).map((requirement) => catalog.need(requirement))
  )
  const limitsOn = groupBy(
    core.filter((each) => "need" in each),
    ({ need }) => need.target
  )
  const supports = core.filter((each) => each._tag === "Support")
  const placesOf = (family: Family) => inQuestion(limitsOn.get(family) ?? [], supportingPlaces(family, supports))

  const requests = core
    .filter((each) => each._tag === "Request")
    .map(({ need, position }) => ({
      family: need.target.name,
      requirement: need.requirement.text,
      implicit: position >= asked.request.length
    }))
  const requires = core
    .filter((each) => each._tag === "Requires")
    .map((each) => requiresFact(each, placesOf(each.source)))
  const hidden = core
    .filter((each) => each._tag === "Hidden")
    .map(({ family, rule }): HiddenFact => {
      const entries = entriesAt(family, placesOf(family)).filter(({ hiddenBy }) => hiddenBy === rule)
      return {
        family: family.name,
        versions: versionsOf(entries),
        subject: nameEntries(family, entries),
        rule: rule.text
      }
    })
  const unmatched: Array<UnmatchedFact> = []
  const clashes: Array<Clash> = []
  for (const [family, limits] of limitsOn) {
    const found = yield* meetingPoints(catalog, family, limits)
    unmatched.push(...found.unmatched)
    clashes.push(...found.clashes)
  }
  const isAbout = ({ versions }: { readonly versions: ReadonlyArray<unknown> }) => versions.length > 0
  return {
    kind: "conflict",
    requests,
    requires: requires.filter(isAbout),
    hidden: hidden.filter(isAbout),
    ...(supports.length > 0 && { support: supports.map(supportFact) }),
    unmatched,
    clashes
  }
}
