// `provides` and `optional_requires`: "Extensions" in docs/solver.md.
import * as Bits from "../collections/bits.ts"
import { makeRequirement, type Requirement } from "../requirement/requirement.ts"
import { exactly, inverse } from "../version/range.ts"
import type { Catalog } from "./catalog.ts"
import { inCommandOrder, providedBy, type Resolve, versionsIn, wantedName } from "./provided.ts"
import type { Asking } from "./questions.ts"
import { findProviders, type Providers, StandInCatalog } from "./StandInCatalog.ts"
import { StandInRules } from "./StandInRules.ts"
import type { Chosen, Outcome, Solved, SolveOptions } from "./solve.ts"
import { solveOnce } from "./solveOnce.ts"
import { Progress } from "./trace.ts"

type Requirements = ReadonlyArray<Requirement>

/** Each search has its own count of dead ends, so one's trouble does not bring the prover into the next. */
function* searchIn(view: Catalog, request: Requirements, options: SolveOptions, providers: Providers): Asking<Outcome> {
  const progress = new Progress()
  const outcome = yield* solveOnce(view, request, { ...options, progress }, new StandInRules(providers.ways))
  options.progress?.include(progress)
  return outcome
}

/** The first broken package that a search passed over, in the hope that its family would be provided. */
const faultPassedOver = (catalog: Catalog, view: Catalog, { versions }: Providers) =>
  [...versions.keys()]
    .flatMap((name) => {
      const { entries, settled } = view.family(name)
      const read = entries.filter(({ place, state }) => state === "absent" && Bits.has(settled, place))
      return catalog.family(name).entries.filter((entry) => read.some(({ version }) => version === entry.version))
    })
    .find(({ state }) => state === "broken")?.fault

function* solveWithProviders(
  catalog: Catalog,
  request: Requirements,
  options: SolveOptions,
  kept?: ReadonlyArray<Chosen>
): Asking<Outcome> {
  const providers = yield* findProviders(catalog, request)
  if (providers.versions.size === 0 && !kept) return yield* solveOnce(catalog, request, options)
  const view = new StandInCatalog(catalog, providers, { kept })
  const first = yield* searchIn(view, request, options, providers)
  const fault = first._tag === "NoAnswer" && faultPassedOver(catalog, view, providers)
  if (fault) return { _tag: "Unreadable", fault }
  if (first._tag !== "Solved") return first
  const provided = new Map(providedBy(first.packages).map(({ name, version }) => [name, version]))
  if (provided.size === providers.versions.size) return first
  // Families that waited for a provider in vain get back their turn, and so the versions that rez gives them.
  options.trace?.note("start again, now that it is known what is provided")
  return yield* searchIn(new StandInCatalog(catalog, providers, { kept, provided }), request, options, providers)
}

/** Solves `request`, which must lead to all of `packages`, with none of them moving. */
export const solveAround = (
  catalog: Catalog,
  request: Requirements,
  { packages }: Resolve,
  options: SolveOptions = {}
): Asking<Outcome> => {
  const limits = packages.map(({ name, version }) => makeRequirement(name, "weak", inverse(exactly(version))))
  return solveWithProviders(catalog, [...request, ...limits], options, packages)
}

function* withOptional(catalog: Catalog, request: Requirements, first: Solved, options: SolveOptions): Asking<Outcome> {
  const { trace, triesOptional } = options
  const added: Array<Requirement> = []
  const holders = [...first.packages]
  let solved = first
  for (const holder of holders) {
    for (const wanted of holder.extensions?.optional ?? []) {
      const present = versionsIn(solved.packages)
      if (present.has(wanted.name) || triesOptional?.(holder, wanted) === false) continue
      trace?.note(`try to add ${wanted.text}, which is optional for ${wantedName(holder)}`)
      const outcome = yield* solveAround(catalog, [...request, ...added, wanted], solved, options)
      if (outcome._tag === "Unreadable" || outcome._tag === "GaveUp") return outcome
      if (outcome._tag !== "Solved") continue
      added.push(wanted)
      solved = inCommandOrder(request, outcome)
      holders.push(...solved.packages.filter(({ name }) => !present.has(name)))
    }
  }
  return solved
}

export function* solveWithExtensions(catalog: Catalog, request: Requirements, options: SolveOptions): Asking<Outcome> {
  const outcome = yield* solveWithProviders(catalog, request, options)
  if (outcome._tag !== "Solved" || !outcome.packages.some(({ extensions }) => extensions)) return outcome
  return yield* withOptional(catalog, request, inCommandOrder(request, outcome), options)
}
