import * as Bits from "../../collections/bits.ts"
import type { Catalog } from "../catalog.ts"
import type { Family, Need, Use } from "../family.ts"
import type { Asking } from "../questions.ts"

/**
 * Every requirement that could come into play for `request`, in layers by distance from it.
 * Unless it `reads`, the walk stays within what the catalog already holds.
 */
export function* reachableUses(
  catalog: Catalog,
  request: ReadonlyArray<Need>,
  reads: boolean
): Asking<Array<Array<Use>>> {
  yield* catalog.list([...new Set(request.map(({ target }) => target))])
  const reached = new Map<Family, Bits.Bits>()
  const met = new Set<Use>()
  const layers: Array<Array<Use>> = []
  for (let frontier = request; frontier.length > 0; ) {
    if (reads) yield* catalog.list([...new Set(frontier.map(({ target }) => target))])
    const grown = new Set<Family>()
    for (const need of frontier) {
      const { target } = need
      if (!need.positive || !target.listed) continue
      const sofar = reached.get(target) ?? []
      if (Bits.isSubset(need.allowedEntries, sofar)) continue
      reached.set(target, Bits.either(sofar, need.allowedEntries))
      grown.add(target)
    }
    const selections = [...grown].map((family) => ({
      family,
      places: request
        .filter(({ target }) => target === family)
        .reduce((places, need) => Bits.both(places, need.allowedEntries), reached.get(family) as Bits.Bits)
    }))
    if (reads) yield* catalog.read(selections)
    const layer = selections.flatMap(({ family, places }) => {
      const candidates = family.candidatesOf(places)
      return family.uses.filter((use) => Bits.overlap(use.carriers, candidates) && !met.has(use))
    })
    for (const use of layer) met.add(use)
    layers.push(layer)
    frontier = [...new Set(layer.map(({ need }) => need))]
  }
  return layers
}
