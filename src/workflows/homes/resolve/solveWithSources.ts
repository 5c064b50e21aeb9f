// One solve for the sources of a list and the packages that they and it ask for.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { ResolveFailed } from "../../../domain/errors/errors.ts"
import { wholeRequest } from "../../../domain/explain/chains.ts"
import { describeReason } from "../../../domain/explain/describe.ts"
import { type Overlay, variantText } from "../../../domain/manifest/offers.ts"
import { inWrittenOrder } from "../../../domain/manifest/variants.ts"
import { type Package, variantsOf } from "../../../domain/package/package.ts"
import { isEphemeral, makeRequirement, type Requirement } from "../../../domain/requirement/requirement.ts"
import { type Solved, type SolveOptions, solve } from "../../../domain/solver/solve.ts"
import { ANY, exactly, inverse } from "../../../domain/version/range.ts"
import { versionOf } from "../../../domain/version/version.ts"
import { diagnose } from "../../resolving/resolve/diagnose.ts"
import { resolveInputs } from "../../resolving/resolve/inputs.ts"
import { Resolver } from "../../resolving/resolve/Resolver.ts"
import type { Services, Site } from "../../site/site.ts"
import { withCallersModes } from "../home/sharing.ts"

export interface Pin {
  readonly name: string
  readonly version: string
  /** The variant's requirements. */
  readonly variant?: string | undefined
}

export interface VersionPins {
  /** These must hold, even if the package has since been hidden. */
  readonly locked?: ReadonlyArray<Pin> | undefined
  /** As many of these hold as can. */
  readonly preferred?: ReadonlyArray<Pin> | undefined
  /** These families get their best versions before any preference counts. */
  readonly moving?: ReadonlyArray<string> | undefined
}

const asLimit = ({ name, version }: Pin): Requirement =>
  makeRequirement(name, "weak", inverse(exactly(versionOf(version))))

const isAmong = (pins: ReadonlyArray<{ readonly name: string }>, name: string): boolean =>
  pins.some((pin) => pin.name === name)

/** A locked package gets only the optional packages that it had when it was locked. */
const optionsFor = ({ locked = [] }: VersionPins): SolveOptions => ({
  triesOptional: (holder, { name }) => !isAmong(locked, holder.name) || isAmong(locked, name) || isEphemeral(name)
})

const attempt = (resolver: Resolver, request: ReadonlyArray<Requirement>, options?: SolveOptions) =>
  Effect.map(resolver.run(solve(resolver.catalog, request, options)), (outcome) =>
    outcome._tag === "Solved" ? outcome : undefined
  )

/** Halves a batch that does not fit, so that a few conflicts among many pins take few solves. */
const withMostOf = (
  resolver: Resolver,
  request: ReadonlyArray<Requirement>,
  limits: ReadonlyArray<Requirement>
): Effect.Effect<ReadonlyArray<Requirement>, never, Services> =>
  Effect.gen(function* () {
    if (limits.length === 0 || (yield* attempt(resolver, [...request, ...limits]))) return [...request, ...limits]
    if (limits.length === 1) return request
    const half = limits.length >> 1
    return yield* withMostOf(resolver, yield* withMostOf(resolver, request, limits.slice(0, half)), limits.slice(half))
  })

const optionalLeftOut = ({ packages }: Solved): Array<Requirement> =>
  packages.flatMap(({ extensions }) => extensions?.optional ?? []).filter(({ name }) => !isAmong(packages, name))

const keepingMost = (resolver: Resolver, first: Solved, pins: VersionPins) =>
  Effect.gen(function* () {
    const { preferred = [], moving = [] } = pins
    const request = wholeRequest(resolver.inputs)
    const present = moving.filter((name) => [...first.packages, ...preferred].some((each) => each.name === name))
    const foremost =
      present.length > 0
        ? yield* attempt(resolver, [...present.map((name) => makeRequirement(name, "needs", ANY)), ...request])
        : undefined
    const best = (foremost ?? first).packages
      .filter(({ name }) => moving.includes(name))
      .map(({ name, version }) => ({ name, version: version.text }))
    const limits = [...best, ...preferred.filter(({ name }) => !moving.includes(name))].map(asLimit)
    if (limits.length === 0) return first
    const limited = yield* withMostOf(resolver, request, limits)
    const solved = (yield* attempt(resolver, limited, optionsFor(pins))) ?? first
    // An optional package moves rather than being left out for the sake of its old version.
    const leftOut = optionalLeftOut(solved)
    const loosened = limited.filter((each) => !limits.includes(each) || !isAmong(leftOut, each.name))
    if (loosened.length === limited.length) return solved
    return (yield* attempt(resolver, loosened, optionsFor(pins))) ?? solved
  })

/** Gives the solver's answer, and the variants of it that are in repositories. */
export const solveWithSources = (
  site: Site,
  offers: Overlay["offers"],
  request: ReadonlyArray<Requirement>,
  pins: VersionPins = {}
) =>
  Effect.gen(function* () {
    const { locked = [] } = pins
    const usual = yield* resolveInputs(site, { request: [], include: [...offers.keys()], noFilters: locked.length > 0 })
    const inputs = {
      ...usual,
      request,
      implicits: [...usual.implicits, ...locked.map(asLimit)],
      orderers: [inWrittenOrder(offers), ...usual.orderers]
    }
    const onlyVariants = new Map(
      locked.flatMap(({ name, variant }) => (variant === undefined ? [] : [[name, variant]]))
    )
    const resolver = yield* Resolver.open(site, inputs, {
      overlay: { offers, onlyVariants },
      withIgnored: locked.length > 0
    })
    const outcome = yield* resolver.run(solve(resolver.catalog, wholeRequest(inputs), optionsFor(pins)))
    if (outcome._tag === "Unreadable") return yield* outcome.fault
    if (outcome._tag !== "Solved") {
      const { reason, hint } = yield* diagnose(resolver, outcome, { deadline: Infinity, timeLimit: Infinity })
      const remedy =
        locked.length > 0
          ? "the versions after ~ are those of reeve.lock; reeve lock --update NAME moves one"
          : hint?.text
      return yield* new ResolveFailed({ description: describeReason(reason), hint: remedy, reason })
    }
    const solved = yield* keepingMost(resolver, outcome, pins)
    const lost = locked.find(({ name }) => isAmong(optionalLeftOut(solved), name))
    if (lost)
      return yield* new ResolveFailed({
        description: `reeve.lock has the optional package ${lost.name}-${lost.version}, which can no longer be added`,
        hint: `reeve lock --update ${lost.name} moves it or leaves it out`
      })
    const chosen = solved.packages.filter(({ name }) => !offers.has(name))
    const packages = (yield* resolver.repositories.load(chosen)) as Array<Package | undefined>
    const indexed = chosen.map((each, i) => {
      // The solver saw a locked variant as the only one.
      const all = onlyVariants.has(each.name) && packages[i] ? Either.getOrElse(variantsOf(packages[i]), () => []) : []
      const index = all.findIndex((variant) => variantText(variant) === onlyVariants.get(each.name))
      return index < 0 ? each : { ...each, variant: index }
    })
    return { solved, variants: yield* resolver.variantsOf(indexed) }
    // A solve writes to the user's own caches.
  }).pipe(withCallersModes)
