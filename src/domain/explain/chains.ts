import type { Requirement } from "../requirement/requirement.ts"
import { optionalMetIn, wantedName } from "../solver/provided.ts"
import type { Chosen } from "../solver/solve.ts"
import type { Hop, RequestFact } from "./reason.ts"

export interface Asked {
  readonly request: ReadonlyArray<Requirement>
  readonly implicits: ReadonlyArray<Requirement>
}

export interface Chain {
  readonly request: RequestFact
  readonly hops: ReadonlyArray<Hop>
}

export const wholeRequest = ({ request, implicits }: Asked): Array<Requirement> => [...request, ...implicits]

export const requestFacts = (asked: Asked): Array<RequestFact & { readonly parsed: Requirement }> =>
  wholeRequest(asked).map((parsed, i) => ({
    family: parsed.name,
    requirement: parsed.text,
    implicit: i >= asked.request.length,
    parsed
  }))

/** Gives, for a family among `packages`, the shortest way in which the request brings it in. */
export const chainFinder = (asked: Asked, packages: ReadonlyArray<Chosen>): ((family: string) => Chain | undefined) => {
  const byName = new Map(packages.map((each) => [each.name, each]))
  const arrivals = new Map<string, RequestFact | (Hop & { readonly from: string })>()
  for (const { parsed, ...fact } of requestFacts(asked)) {
    if (parsed.kind === "needs" && !arrivals.has(parsed.name)) arrivals.set(parsed.name, fact)
  }
  const optionalOf = optionalMetIn({ packages, ephemerals: [] })
  // An optional requirement counts only for what nothing else brings in.
  for (const withOptional of [false, true]) {
    for (const from of arrivals.keys()) {
      const chosen = byName.get(from)
      if (!chosen) continue
      for (const { name, kind, text } of [...chosen.requires, ...(withOptional ? optionalOf(chosen) : [])])
        if (kind === "needs" && !arrivals.has(name))
          arrivals.set(name, { from, package: wantedName(chosen), requires: text })
    }
  }
  return (family) => {
    const hops: Array<Hop> = []
    let arrival = arrivals.get(family)
    for (; arrival && "from" in arrival; arrival = arrivals.get(arrival.from))
      hops.push({ package: arrival.package, requires: arrival.requires })
    return arrival && { request: arrival, hops: hops.reverse() }
  }
}
