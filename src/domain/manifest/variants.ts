// A manifest has one line for each name, so the only choice is which variant of each to take.
import * as Either from "effect/Either"
import { quoted } from "../text/words.ts"
import { FLAGS, type Flag } from "./flags.ts"
import { type Demand, meets } from "./provisions.ts"
import { InvalidSource, invalidAt, placeText, revised, type Source } from "./source.ts"

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value)

const valuesOf = (flag: Flag, value: unknown): Array<string> | undefined => {
  if (FLAGS[flag] === "switch" || value === null) return value ? [""] : undefined
  if (!isObject(value)) return [value].flat().map(String)
  const joint = flag === "requires" ? "" : "="
  return Object.entries(value).map(([key, item]) => (item === null ? key : `${key}${joint}${item}`))
}

const variantOf = (source: Source, text: string): Either.Either<Source, InvalidSource> => {
  const refuse = (reason: string) => Either.left(invalidAt(source.place)(`the variant ${quoted(text)} ${reason}`))
  const settings = Either.getOrUndefined(Either.try((): unknown => JSON.parse(text)))
  if (!isObject(settings)) return refuse("is not a JSON object")
  const { url = source.url, ...rest } = settings
  const flags: { [Key in Flag]?: ReadonlyArray<string> } = { variant: undefined }
  for (const [key, value] of Object.entries(rest)) {
    const flag = key.replaceAll("_", "-") as Flag
    if (!Object.hasOwn(FLAGS, flag) || flag === "variant" || flag === "name") return refuse(`cannot set ${key}`)
    const inherited = flag === "provides" || flag === "requires" ? source.flags[flag] : undefined
    flags[flag] = inherited ? [...inherited, ...(valuesOf(flag, value) ?? [])] : valuesOf(flag, value)
  }
  return revised(source, { url: String(url), flags })
}

/** In written order. A source with no variants is its own only one. */
export const variantsOf = (source: Source): Either.Either<Array<Source>, InvalidSource> =>
  source.flags.variant
    ? Either.all(source.flags.variant.map((text) => variantOf(source, text)))
    : Either.right([source])

const unmet = (asker: Source, demand: Demand, other: Source | undefined): InvalidSource => {
  const offered = Object.entries(other?.provides ?? {}).map(([key, version]) => (version ? `${key}=${version}` : key))
  const found = other
    ? `${other.name} (${placeText(other.place)}) provides ${offered.join(", ") || "nothing"}`
    : `no source is named ${demand.name}`
  return new InvalidSource({
    place: asker.place,
    problem: `${asker.name} requires ${demand.text}, but ${found}`,
    hint: other ? "change the requirement, or what is provided" : "list one, or pin with --version if that was meant"
  })
}

const clash = (asker: Source, other: Source): InvalidSource | undefined => {
  const demand = asker.requires.find((each) => each.name === other.name && !meets(other.provides, each))
  return demand && unmet(asker, demand, other)
}

/** Takes the first variants, in the order of the sources, that meet each other's demands. */
export const chooseVariants = (sources: ReadonlyArray<Source>): Either.Either<Array<Source>, InvalidSource> =>
  Either.flatMap(Either.all(sources.map(variantsOf)), (choices) => {
    const names = new Set(sources.map(({ name }) => name))
    const demanded = new Set(choices.flat().flatMap(({ requires }) => requires.map(({ name }) => name)))
    const bound = choices.filter((variants) =>
      variants.some(({ name, requires }) => requires.length > 0 || demanded.has(name))
    )
    const objection = (variant: Source, chosen: ReadonlyArray<Source>): InvalidSource | undefined => {
      const unknown = variant.requires.find(({ name }) => !names.has(name))
      if (unknown) return unmet(variant, unknown, undefined)
      return chosen.reduce<InvalidSource | undefined>(
        (found, other) => found ?? clash(variant, other) ?? clash(other, variant),
        undefined
      )
    }
    const complete = (chosen: ReadonlyArray<Source>): Either.Either<ReadonlyArray<Source>, InvalidSource> => {
      let firstFailure: InvalidSource | undefined
      for (const variant of bound[chosen.length] ?? []) {
        const problem = objection(variant, chosen)
        const outcome = problem ? Either.left(problem) : complete([...chosen, variant])
        if (Either.isRight(outcome)) return outcome
        firstFailure ??= outcome.left
      }
      return firstFailure ? Either.left(firstFailure) : Either.right(chosen)
    }
    return Either.map(complete([]), (chosen) =>
      choices.map((variants) => chosen.find((each) => variants.includes(each)) ?? (variants[0] as Source))
    )
  })
