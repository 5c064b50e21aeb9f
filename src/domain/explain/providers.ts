// Finds the packages that provide what a failed request lacks. Nothing points at them, so all families are searched.
import * as Either from "effect/Either"
import { allows, parseRequirement, type Requirement } from "../requirement/requirement.ts"
import type { Catalog } from "../solver/catalog.ts"
import { type Asking, askNames, type Wanted } from "../solver/questions.ts"
import { compareText } from "../text/words.ts"
import type { Reason } from "./reason.ts"

export interface Offering {
  readonly provider: Wanted
  readonly provided: Wanted
}

const FAMILIES_AT_ONCE = 100

/** Each inner list is what one version would have to meet. */
const lackedBy = (reason: Reason): Array<ReadonlyArray<string>> => {
  if (reason.kind === "missing-variant-requirement") return [[reason.family]]
  if (reason.kind !== "conflict") return []
  return [
    ...reason.unmatched.map(({ requirement }) => [requirement]),
    ...reason.clashes.filter(({ available }) => available.length > 0).map(({ requirements }) => requirements),
    ...(reason.support ?? []).filter(({ isProvided }) => isProvided).map(({ subject }) => [subject])
  ]
}

/** For each family and each version that it provides, its newest package that does. */
export function* allOfferings(catalog: Catalog): Asking<Array<Offering>> {
  const families = (yield* askNames()).toSorted(compareText).map((name) => catalog.family(name))
  // In batches, so that the caller can stop it.
  for (let i = 0; i < families.length; i += FAMILIES_AT_ONCE)
    yield* catalog.readWhole(families.slice(i, i + FAMILIES_AT_ONCE))
  const found = new Map<string, Offering>()
  for (const { name, entries } of families)
    for (const { version, extensions } of entries)
      for (const provided of extensions?.provides ?? []) {
        const key = `${name} ${provided.name} ${provided.version.key}`
        if (!found.has(key)) found.set(key, { provider: { name, version }, provided })
      }
  return [...found.values()]
}

export function* providersFor(catalog: Catalog, reason: Reason): Asking<Array<Offering>> {
  const lacked = lackedBy(reason).map((texts) => texts.map((text) => Either.getOrThrow(parseRequirement(text))))
  if (lacked.length === 0) return []
  const meets = ({ name, version }: Wanted, each: Requirement) => each.name === name && allows(each, version)
  const offerings = yield* allOfferings(catalog)
  return offerings.filter(({ provided }) => lacked.some((all) => all.every((each) => meets(provided, each))))
}
