// Looks for a small change that makes a failed request resolve. It proposes, and the caller runs each trial.
import * as Either from "effect/Either"
import type { Settings } from "../config/table.ts"
import type { ResolveInputs } from "../context/context.ts"
import { extendFilters, isTimeRule, parseFilter } from "../package/filter.ts"
import {
  makeRequirement,
  parseRequirement,
  qualifiedName,
  type Requirement,
  textsOf
} from "../requirement/requirement.ts"
import { versionsIn, wantedName } from "../solver/provided.ts"
import type { Solved } from "../solver/solve.ts"
import { listed } from "../text/words.ts"
import { ANY, isAny } from "../version/range.ts"
import type { Offering } from "./providers.ts"
import type { Conflict, Cycle, Hint, Reason } from "./reason.ts"

/** What differs from the failed resolve. */
export type Trial = Partial<Pick<ResolveInputs, "request" | "implicits" | "filters" | "requestedTime">> & {
  readonly settings?: Partial<Settings>
}

/** Is resumed with each trial's resolve, or undefined if it has none. */
type Trying = Generator<Trial, Hint | undefined, Solved | undefined>

const MOST_OF_A_KIND = 4

const parsed = (text: string): Requirement => Either.getOrThrow(parseRequirement(text))

function* attempt(inputs: ResolveInputs, trial: Trial, advice: string, options: ReadonlyArray<string> = []): Trying {
  if (!(yield trial)) return undefined
  return { text: `it resolves if you ${advice}`, request: textsOf(trial.request ?? inputs.request), options }
}

function* firstOf(attempts: ReadonlyArray<Trying>): Trying {
  for (const each of attempts) {
    const hint = yield* each
    if (hint) return hint
  }
  return undefined
}

const replaced = ({ request }: ResolveInputs, changes: ReadonlyMap<Requirement, Requirement>): Array<Requirement> =>
  request.map((each) => changes.get(each) ?? each)

const replacing = (inputs: ResolveInputs, changes: ReadonlyMap<Requirement, Requirement>): Trying => {
  const swaps = [...changes].map(([old, next]) => `${old.text} with ${next.text}`)
  return attempt(inputs, { request: replaced(inputs, changes) }, `replace ${listed(swaps)}`)
}

/** Lets the solver choose the versions of `loosened`, then proposes the ones that it chose. */
function* otherVersions(inputs: ResolveInputs, loosened: ReadonlyArray<Requirement>): Trying {
  const open = new Map(loosened.map((each) => [each, makeRequirement(each.name, "needs", ANY)]))
  const solved = yield { request: replaced(inputs, open) }
  if (!solved) return undefined
  const versions = versionsIn(solved.packages)
  const found = (name: string) => {
    const version = versions.get(name)
    return version ? parsed(qualifiedName(name, version)) : solved.ephemerals.find((each) => each.name === name)
  }
  const changes = loosened.map((each) => [each, found(each.name) ?? each] as const)
  return yield* replacing(inputs, new Map(changes.filter(([old, next]) => old.text !== next.text)))
}

const leavingOut = (inputs: ResolveInputs, culprits: ReadonlyArray<Requirement>): Array<Trying> =>
  culprits.toReversed().flatMap((culprit) => {
    const request = inputs.request.filter((each) => each !== culprit)
    return request.some(({ kind }) => kind === "needs")
      ? [attempt(inputs, { request }, `leave out ${culprit.text}`)]
      : []
  })

const unhiding = (inputs: ResolveInputs, { hidden }: Conflict): Array<Trying> => {
  const byTime = hidden.filter(({ rule }) => isTimeRule(rule))
  const includes = [...new Set(hidden.filter((fact) => !byTime.includes(fact)).map(({ family }) => family))]
  const filters = extendFilters(inputs.filters, Either.getOrThrow(parseFilter({ includes })))
  const options = ["--include", ...includes]
  return [
    ...(includes.length > 0 ? [attempt(inputs, { filters }, `add ${options.join(" ")}`, options)] : []),
    ...(byTime.length > 0 ? [attempt(inputs, { requestedTime: undefined }, "leave out --time", ["--time", "0"])] : [])
  ]
}

const forConflict = (inputs: ResolveInputs, conflict: Conflict): Array<Trying> => {
  const cited = conflict.requests.map(({ requirement }) => requirement)
  const culprits = inputs.request.filter(({ text }) => cited.includes(text)).slice(0, MOST_OF_A_KIND)
  const respelt = culprits.flatMap((old) =>
    (conflict.unmatched.find(({ family }) => family === old.name)?.similar ?? []).map((name) =>
      replacing(inputs, new Map([[old, makeRequirement(name, old.kind, old.range)]]))
    )
  )
  const isOnlyMention = ({ name }: Requirement) => inputs.request.filter((each) => each.name === name).length === 1
  const ranged = culprits.filter((each) => each.kind === "needs" && !isAny(each.range) && isOnlyMention(each))
  const implicit = conflict.requests.filter((each) => each.implicit).map(({ requirement }) => requirement)
  return [
    ...respelt,
    ...unhiding(inputs, conflict),
    ...ranged.map((each) => otherVersions(inputs, [each])),
    ...(ranged.length > 1 ? [otherVersions(inputs, ranged)] : []),
    ...leavingOut(inputs, culprits),
    ...(implicit.length > 0
      ? [
          attempt(inputs, { implicits: [] }, `add --no-implicit, though that gives up ${listed(implicit)}`, [
            "--no-implicit"
          ])
        ]
      : [])
  ]
}

const forCycle = (inputs: ResolveInputs, { cycle, request }: Cycle): Array<Trying> => [
  ...cycle.slice(0, MOST_OF_A_KIND).map((hop) => {
    const refusal = parsed(`!${hop.package.replace("-", "==")}`)
    return attempt(inputs, { request: [...inputs.request, refusal] }, `add '${refusal.text}'`)
  }),
  ...leavingOut(
    inputs,
    inputs.request.filter(({ text }) => text === request.requirement)
  )
]

const addingProvider = (inputs: ResolveInputs, { provider, provided }: Offering): Trying => {
  const added = parsed(wantedName(provider))
  const trial = { request: [...inputs.request, added] }
  return attempt(inputs, trial, `add ${added.text}, which provides ${wantedName(provided)}`)
}

/** A provider that does not mend the request alone is still worth knowing of. */
function* namingProviders(
  hints: ReadonlyArray<Trying>,
  inputs: ResolveInputs,
  offerings: ReadonlyArray<Offering>
): Trying {
  const others = offerings.filter(({ provider }) => !inputs.request.some(({ name }) => name === provider.name))
  const proven = yield* firstOf(others.slice(0, 2 * MOST_OF_A_KIND).map((each) => addingProvider(inputs, each)))
  const hint = proven ?? (yield* firstOf(hints))
  const [first] = others
  if (proven || !first) return hint
  const note = `${wantedName(first.provider)} provides ${wantedName(first.provided)}, but adding it is not enough`
  return hint
    ? { ...hint, text: `${hint.text}; ${note}` }
    : { text: note, request: textsOf(inputs.request), options: [] }
}

/** `offerings` are the packages that provide what the failure lacks. */
export const findHint = (inputs: ResolveInputs, reason: Reason, offerings: ReadonlyArray<Offering> = []): Trying => {
  if (reason.kind === "conflict") return namingProviders(forConflict(inputs, reason), inputs, offerings)
  if (reason.kind === "cycle") return firstOf(forCycle(inputs, reason))
  const lenient = attempt(
    inputs,
    { settings: { error_on_missing_variant_requires: false } },
    "set REZ_ERROR_ON_MISSING_VARIANT_REQUIRES=0"
  )
  return namingProviders(reason.kind === "missing-variant-requirement" ? [lenient] : [], inputs, offerings)
}
