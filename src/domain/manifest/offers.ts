// Sources as the solver sees them: families that are in no repository.
import * as Either from "effect/Either"
import { type Requirement, textsOf } from "../requirement/requirement.ts"
import type { Answer, Asking, Question, Release } from "../solver/questions.ts"
import type { Version } from "../version/version.ts"

export interface Offer {
  readonly version: Version
  readonly requires: ReadonlyArray<Requirement>
  readonly variants: ReadonlyArray<ReadonlyArray<Requirement>>
  /** Where it is written, for a fault in it. */
  readonly file: string
}

export interface Overlay {
  /** By family, each in the order of preference. They hide a repository's family of the same name. */
  readonly offers: ReadonlyMap<string, ReadonlyArray<Offer>>
  /** For a package of the repositories, the one variant that may be taken, as its requirements' text. */
  readonly onlyVariants?: ReadonlyMap<string, string>
}

/** A source's name may hold dashes, and a family's cannot. */
export const familyFor = (sourceName: string): string => sourceName.replace(/\W/g, "_")

export const variantText = (requirements: ReadonlyArray<Requirement>): string => textsOf(requirements).join(" ")

const releaseOf = ({ file, requires, variants }: Offer): Release => ({
  file,
  timestamp: Either.right(undefined),
  requirements: Either.right({ shared: requires, variants })
})

const narrowed = (release: Release | undefined, only: string | undefined): Release | undefined => {
  if (!release || only === undefined || Either.isLeft(release.requirements)) return release
  const whole = release.requirements.right
  const kept = whole.variants.filter((variant) => variantText(variant) === only)
  return kept.length > 0
    ? { ...release, requirements: Either.right({ ...whole, variants: kept.slice(0, 1) }) }
    : release
}

function* answered(question: Question, { offers, onlyVariants }: Overlay): Asking<Answer> {
  if (question._tag === "List") {
    const others = (yield { _tag: "List", names: question.names.filter((name) => !offers.has(name)) }).values()
    return question.names.map((name) => {
      const own = offers.get(name)
      return own ? Either.right(own.map(({ version }) => version)) : others.next().value
    }) as Answer
  }
  if (question._tag !== "Read") return yield question
  const others = (yield { _tag: "Read", wanted: question.wanted.filter(({ name }) => !offers.has(name)) }).values()
  return question.wanted.map(({ name, version }) => {
    const own = offers.get(name)?.find((offer) => offer.version.key === version.key)
    return own ? releaseOf(own) : narrowed(others.next().value as Release | undefined, onlyVariants?.get(name))
  })
}

/** Answers what `asking` asks about the offers, and passes the rest on. */
export function* withOverlay<A>(asking: Asking<A>, overlay: Overlay): Asking<A> {
  let step = asking.next([])
  while (!step.done) step = asking.next(yield* answered(step.value, overlay))
  return step.value
}

/** For a search in which every other family is empty. */
export const withoutRepositories = <A>(asking: Asking<A>, overlay: Overlay): A => {
  const overlaid = withOverlay(asking, overlay)
  let step = overlaid.next([])
  while (!step.done) {
    const question = step.value
    if (question._tag === "List") step = overlaid.next(question.names.map(() => Either.right([])))
    else step = overlaid.next(question._tag === "Names" ? [...overlay.offers.keys()] : [])
  }
  return step.value
}
