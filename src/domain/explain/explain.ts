// Gives the reason for a failed solve. The search records nothing for this, so a solve that succeeds pays nothing.
//
// A conflict is proved again and shortened (smallCore.ts), turned into facts (conflict.ts, reason.ts) and only then into
// words (describe.ts). Each fact is true of the packages, and together they are enough to make the request fail.

import { qualifiedName, textsOf } from "../requirement/requirement.ts"
import type { Catalog } from "../solver/catalog.ts"
import { reachableUses } from "../solver/prover/reach.ts"
import { wantedName } from "../solver/provided.ts"
import type { Asking } from "../solver/questions.ts"
import { findProviders, StandInCatalog } from "../solver/StandInCatalog.ts"
import type { Chosen, Unsolved } from "../solver/solve.ts"
import { type Asked, type Chain, chainFinder, wholeRequest } from "./chains.ts"
import { explainConflict } from "./conflict.ts"
import type { Cycle, Reason } from "./reason.ts"
import { similarNames } from "./similar.ts"

const explainCycle = (asked: Asked, cycle: ReadonlyArray<Chosen>, packages: ReadonlyArray<Chosen>): Cycle => {
  const chainTo = chainFinder(asked, packages)
  const chains = cycle.map(({ name }) => chainTo(name) as Chain)
  const nearest = chains.reduce((a, b) => (b.hops.length < a.hops.length ? b : a))
  const start = chains.indexOf(nearest)
  const ring = [...cycle.slice(start), ...cycle.slice(0, start)]
  const hops = ring.map((chosen, i) => {
    const next = ring[(i + 1) % ring.length] as Chosen
    return {
      package: wantedName(chosen),
      requires: chosen.requires.find(({ name }) => name === next.name)?.text ?? next.name
    }
  })
  return { kind: "cycle", request: nearest.request, chain: nearest.hops, cycle: hops }
}

/** The catalog as the search for providers saw it. `kept` is for an optional requirement. */
export function* withStandIns(catalog: Catalog, asked: Asked, kept?: ReadonlyArray<Chosen>): Asking<Catalog> {
  const request = wholeRequest(asked)
  const view = new StandInCatalog(catalog, yield* findProviders(catalog, request), { kept })
  const needs = request.map((requirement) => view.need(requirement))
  yield* reachableUses(view, needs, true)
  return view
}

/** `catalog` must be the one that gave `outcome`. */
export function* explain(catalog: Catalog, asked: Asked, outcome: Unsolved): Asking<Reason> {
  switch (outcome._tag) {
    case "NoAnswer":
      return yield* explainConflict(catalog.policy.extensions ? yield* withStandIns(catalog, asked) : catalog, asked)
    case "Cycle":
      return explainCycle(asked, outcome.cycle, outcome.packages)
    case "GaveUp":
      return { kind: "max-fails", limit: outcome.maxFails }
    case "MissingVariantRequirement": {
      const { family, entry, variant } = outcome.candidate
      return {
        kind: "missing-variant-requirement",
        package: qualifiedName(family.name, entry.version),
        variant,
        variants: entry.candidates.map(({ variantRequires }) => textsOf(variantRequires)),
        family: outcome.family.name,
        similar: yield* similarNames(catalog, outcome.family.name)
      }
    }
  }
}
