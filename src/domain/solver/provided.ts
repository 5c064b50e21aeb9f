// What the packages of a resolve provide, and how that and their optional requirements order their commands.
import * as Either from "effect/Either"
import { allows, qualifiedName, type Requirement } from "../requirement/requirement.ts"
import { compareText } from "../text/words.ts"
import { intersects } from "../version/range.ts"
import type { Version } from "../version/version.ts"
import { orderNodes } from "./order.ts"
import type { Wanted } from "./questions.ts"
import type { Chosen, Solved } from "./solve.ts"

export type Resolve = Pick<Solved, "packages" | "ephemerals">

/** A version that packages of the resolve stand for. */
export interface Provided extends Wanted {
  /** In the order of their commands. */
  readonly by: ReadonlyArray<Wanted>
}

export const providedBy = (
  packages: ReadonlyArray<Pick<Chosen, "name" | "version" | "extensions">>
): Array<Provided> => {
  const found = new Map<string, Provided>()
  for (const { name, version, extensions } of packages)
    for (const each of extensions?.provides ?? [])
      found.set(each.name, { ...each, by: [...(found.get(each.name)?.by ?? []), { name, version }] })
  return [...found.values()]
}

export const wantedName = ({ name, version }: Wanted): string => qualifiedName(name, version)

export const providerNames = ({ by }: Provided): string => by.map(wantedName).join(" ")

/** The version of each family, whether it is real or provided. */
export const versionsIn = (packages: ReadonlyArray<Chosen>): Map<string, Version> =>
  new Map([...packages, ...providedBy(packages)].map(({ name, version }) => [name, version]))

/** For each package, those of its optional requirements that the resolve meets. */
export const optionalMetIn = ({ packages, ephemerals }: Resolve): ((holder: Chosen) => Array<Requirement>) => {
  const versions = versionsIn(packages)
  return ({ name, extensions }) =>
    (extensions?.optional ?? []).filter((wanted) => {
      const version = versions.get(wanted.name)
      if (version) return wanted.name !== name && allows(wanted, version)
      return ephemerals.some((each) => each.name === wanted.name && intersects(each.range, wanted.range))
    })
}

/** Rule 6, where a provided family comes after its providers. Only a plain requirement may not be given up for a cycle. */
export const inCommandOrder = (request: ReadonlyArray<Requirement>, solved: Solved): Solved => {
  const { packages, ephemerals } = solved
  const optionalOf = optionalMetIn(solved)
  const requiredBy = ({ requires }: Chosen) => requires.filter(({ kind }) => kind === "needs")
  const mentions = [...request, ...packages.flatMap((each) => [...requiredBy(each), ...optionalOf(each)])]
  const provided = providedBy(packages).filter(({ name }) => mentions.some((each) => each.name === name))
  const present = new Set([...packages, ...provided, ...ephemerals].map(({ name }) => name))
  const requested = request.map(({ name }) => name).filter((name) => present.has(name))
  const nodes = new Map([...new Set([...requested, ...[...present].sort(compareText)])].map((name, i) => [name, i]))
  const nodeOf = ({ name }: { readonly name: string }) => nodes.get(name) as number
  const edges = Array.from(nodes, (): Array<number> => [])
  const isProvided = ({ name }: Requirement) => provided.some((each) => each.name === name)
  const joinUnlessCycle = (from: Chosen, to: Requirement) => {
    const reached = new Set([nodeOf(to)])
    for (const node of reached) for (const next of edges[node] ?? []) reached.add(next)
    if (!reached.has(nodeOf(from))) edges[nodeOf(from)]?.push(nodeOf(to))
  }
  for (const each of provided) edges[nodeOf(each)] = each.by.map(nodeOf)
  for (const each of packages)
    edges[nodeOf(each)] = requiredBy(each).flatMap((to) => (isProvided(to) ? [] : nodeOf(to)))
  const inTurn = packages.toSorted((a, b) => nodeOf(a) - nodeOf(b))
  for (const each of inTurn) for (const to of requiredBy(each).filter(isProvided)) joinUnlessCycle(each, to)
  for (const each of inTurn) for (const to of optionalOf(each)) joinUnlessCycle(each, to)
  const places = new Map(Either.getOrThrow(orderNodes(edges)).map((node, place) => [node, place]))
  const placeOf = (each: Chosen | Requirement) => places.get(nodeOf(each)) as number
  const byPlace = (a: Chosen | Requirement, b: Chosen | Requirement) => placeOf(a) - placeOf(b)
  return { _tag: "Solved", packages: packages.toSorted(byPlace), ephemerals: ephemerals.toSorted(byPlace) }
}
