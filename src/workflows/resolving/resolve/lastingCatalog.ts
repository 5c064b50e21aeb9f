// A long-lived process solves on the catalog of its earlier requests. The repositories are asked all the same, so the
// witness is as ever; what is spared is building the index again from the same answers.
import * as Effect from "effect/Effect"
import { wholeRequest } from "../../../domain/explain/chains.ts"
import { writeFilter } from "../../../domain/package/filter.ts"
import { hasCustom } from "../../../domain/package/orderer.ts"
import { Catalog } from "../../../domain/solver/catalog.ts"
import { type Solved, solve } from "../../../domain/solver/solve.ts"
import { Progress } from "../../../domain/solver/trace.ts"
import { isDebugging } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"
import { ITEM_BYTES, openShelf } from "../memory/Memory.ts"
import type { Resolver } from "./Resolver.ts"

const bytesOf = ({ families }: Catalog): number =>
  families.reduce((sum, { entries, candidates }) => sum + ITEM_BYTES * (1 + candidates.length + entries.length / 4), 0)

/** Only the policy must be the same. The rest keeps catalogs apart that would outdate each other. */
const keyOf = ({ catalog: { policy }, inputs, repositories }: Resolver): string =>
  JSON.stringify([
    { ...policy, filters: inputs.filters.map(writeFilter) },
    inputs.requestedTime,
    inputs.building,
    repositories.locations
  ])

/**
 * Undefined unless an ordinary search finds an answer. The prover and the words of a failure depend on all that a
 * catalog holds, so they need a new one.
 */
export const solveWithLastingCatalog = (resolver: Resolver): Effect.Effect<Solved | undefined, never, Services> =>
  Effect.gen(function* () {
    const { site, inputs } = resolver
    const shelf = yield* openShelf<Catalog>(site.settings, "catalog")
    if (!shelf || hasCustom(inputs.orderers) || isDebugging(site.settings, "debug_package_exclusions")) return undefined
    const key = keyOf(resolver)
    const catalog = shelf.get(key) ?? new Catalog(resolver.catalog.policy, true)
    // It is this request's alone until it is put back.
    shelf.delete(key)
    catalog.reopen()
    const progress = new Progress()
    const isUsable = () => !catalog.isOutdated && !progress.usedProver
    const outcome = yield* resolver.attempt(catalog, solve(catalog, wholeRequest(inputs), { progress }), isUsable)
    if (!catalog.isOutdated) shelf.set(key, catalog, bytesOf(catalog))
    return isUsable() && outcome?._tag === "Solved" ? outcome : undefined
  })
