// A request may name a provider beside the package that is checked. These are the ones worth trying.
import { allOfferings, type Offering } from "../explain/providers.ts"
import type { Reason } from "../explain/reason.ts"
import type { Catalog } from "../solver/catalog.ts"
import type { Asking } from "../solver/questions.ts"

/** One for each pair of families. The solver chooses among the provider's versions. */
export function* providerFamilies(catalog: Catalog): Asking<Array<Offering>> {
  const offerings = yield* allOfferings(catalog)
  return [...new Map(offerings.map((each) => [`${each.provider.name} ${each.provided.name}`, each])).values()]
}

/** Providing a family that a proof does not reach leaves that proof standing. */
const bearsOn = (reason: Reason, family: string): boolean =>
  reason.kind !== "conflict" || reason.requires.some(({ target }) => target === family)

/** One provider is enough for a family, so those that `taken` covers are not offered again. */
export const nextOfferings = (
  offerings: ReadonlyArray<Offering>,
  taken: ReadonlyArray<Offering>,
  reason: Reason
): Array<Offering> =>
  offerings.filter(
    ({ provided: { name } }) => bearsOn(reason, name) && !taken.some(({ provided }) => provided.name === name)
  )
