import type { Catalog } from "../solver/catalog.ts"
import { type Asking, askNames } from "../solver/questions.ts"
import { MOST_SUGGESTIONS, nearestNames } from "../text/nearest.ts"

/** The nearest families in the repositories. Some names there are litter, so more are listed than are wanted. */
export function* similarNames(catalog: Catalog, name: string): Asking<Array<string>> {
  const near = nearestNames(name, yield* askNames(), 2 * MOST_SUGGESTIONS).map((real) => catalog.family(real))
  yield* catalog.list(near)
  return near
    .filter(({ entries }) => entries.length > 0)
    .slice(0, MOST_SUGGESTIONS)
    .map((family) => family.name)
}
