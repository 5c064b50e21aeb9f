// A manifest has one line for each name, so the only choice is which variant of each to take.
import * as Either from "effect/Either"
import { isDict } from "../collections/records.ts"
import type { Orderer } from "../package/orderer.ts"
import { makeRequirement, type Requirement } from "../requirement/requirement.ts"
import { Catalog } from "../solver/catalog.ts"
import { type Solved, solve } from "../solver/solve.ts"
import { quoted } from "../text/words.ts"
import { ANY, exactly, union } from "../version/range.ts"
import { isVersion, type Version, versionOf } from "../version/version.ts"
import { FLAGS, type Flag } from "./flags.ts"
import { familyFor, type Offer, type Overlay, withoutRepositories } from "./offers.ts"
import { type Demand, meets } from "./provisions.ts"
import { InvalidSource, invalidAt, type ManifestSource, placeText, revised } from "./source.ts"

const valuesOf = (flag: Flag, value: unknown): Array<string> | undefined => {
  if (FLAGS[flag] === "switch" || value === null) return value ? [""] : undefined
  if (!isDict(value)) return [value].flat().map(String)
  const joint = flag === "requires" ? "" : "="
  return Object.entries(value).map(([key, item]) => (item === null ? key : `${key}${joint}${item}`))
}

const variantOf = (source: ManifestSource, text: string): Either.Either<ManifestSource, InvalidSource> => {
  const refuse = (reason: string) => Either.left(invalidAt(source.place)(`the variant ${quoted(text)} ${reason}`))
  const settings = Either.getOrUndefined(Either.try((): unknown => JSON.parse(text)))
  if (!isDict(settings)) return refuse("is not a JSON object")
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
export const variantsOf = (source: ManifestSource): Either.Either<Array<ManifestSource>, InvalidSource> =>
  source.flags.variant
    ? Either.all(source.flags.variant.map((text) => variantOf(source, text)))
    : Either.right([source])

const unmet = (asker: ManifestSource, demand: Demand, other: ManifestSource): InvalidSource => {
  const offered = Object.entries(other.provides).map(([key, version]) => (version ? `${key}=${version}` : key))
  return new InvalidSource({
    place: asker.place,
    problem: `${asker.name} requires ${demand.text}, but ${other.name} (${placeText(other.place)}) provides ${offered.join(", ") || "nothing"}`,
    hint: "change the requirement, or what is provided"
  })
}

/** Each source's variants, in written order. */
export type Choices = ReadonlyArray<ReadonlyArray<ManifestSource>>

/** The version that a source stands for among packages. A commit or a range is none. */
export const offeredVersion = ({ provides: { version = "" } }: ManifestSource): string =>
  isVersion(version) && !/^[\da-f]{7,}$/.test(version) ? version : ""

const versionsOf = (variants: ReadonlyArray<ManifestSource>): Array<Version> => {
  const texts = variants.map(offeredVersion)
  const areDistinct = new Set(texts.map((text) => versionOf(text).key)).size === texts.length
  return texts.map((text, i) => versionOf(areDistinct ? text : [text, `variant${i + 1}`].filter(Boolean).join(".")))
}

/**
 * Each variant is a version to the solver. A demand on another source is a conflict with the versions that do not meet it,
 * since every source is requested anyway and two may demand each other. `more` gives what else a variant requires.
 */
export const offersOf = (
  choices: Choices,
  more: (variant: ManifestSource) => Pick<Offer, "requires" | "variants">
): Map<string, Array<Offer>> => {
  const byName = new Map(
    choices.map((variants) => [variants[0]?.name ?? "", { variants, versions: versionsOf(variants) }])
  )
  const demandsOf = (asker: ManifestSource) =>
    asker.requires.flatMap((demand) => {
      const other = byName.get(demand.name)
      const refused =
        other?.versions.filter((_, i) => !meets((other.variants[i] as ManifestSource).provides, demand)) ?? []
      return refused.length > 0
        ? [makeRequirement(familyFor(demand.name), "conflict", union(refused.map(exactly)))]
        : []
    })
  return new Map(
    [...byName].map(([name, { variants, versions }]) => [
      familyFor(name),
      variants.map((variant, i) => {
        const { requires, variants: own } = more(variant)
        return {
          version: versions[i] as Version,
          requires: [...demandsOf(variant), ...requires],
          variants: own,
          file: placeText(variant.place)
        }
      })
    ])
  )
}

export const requestFor = (offers: Overlay["offers"]): Array<Requirement> =>
  [...offers.keys()].map((name) => makeRequirement(name, "needs", ANY))

export const inWrittenOrder = (offers: Overlay["offers"]): Orderer => ({
  type: "no_order",
  packages: [...offers.keys()]
})

export const variantsIn = (solved: Solved, choices: Choices): Array<ManifestSource> => {
  const chosen = new Map(solved.packages.map(({ name, version }) => [name, version.key]))
  return choices.map((variants) => {
    const wanted = chosen.get(familyFor(variants[0]?.name ?? ""))
    return (variants[versionsOf(variants).findIndex(({ key }) => key === wanted)] ?? variants[0]) as ManifestSource
  })
}

/** A demand that no variant meets, or else the first that the first variants do not. */
const firstUnmet = (choices: Choices): InvalidSource | undefined => {
  const byName = new Map(choices.map((variants) => [variants[0]?.name, variants]))
  const failures = choices.flatMap(([asker]) =>
    (asker?.requires ?? []).flatMap((demand) => {
      const others = byName.get(demand.name) ?? []
      const refusing = others.filter(({ provides }) => !meets(provides, demand))
      return asker && refusing[0]
        ? [{ error: unmet(asker, demand, refusing[0]), isHopeless: refusing.length === others.length }]
        : []
    })
  )
  return (failures.find(({ isHopeless }) => isHopeless) ?? failures[0])?.error
}

/** The first variants that meet each other's demands. Demands on what is no source are left for the repositories. */
export const chooseVariants = (choices: Choices): Either.Either<Array<ManifestSource>, InvalidSource> => {
  const demanded = new Set(choices.flat().flatMap(({ requires }) => requires.map(({ name }) => name)))
  const bound = choices.filter((variants) =>
    variants.some(({ name, requires }) => requires.length > 0 || demanded.has(name))
  )
  const offers = offersOf(bound, () => ({ requires: [], variants: [] }))
  const policy = {
    filters: [],
    orderers: [inWrittenOrder(offers)],
    variantSelectMode: "version_priority",
    errorOnMissingVariantRequires: false
  } as const
  const outcome = withoutRepositories(solve(new Catalog(policy), requestFor(offers)), { offers })
  if (outcome._tag === "Solved") return Either.right(variantsIn(outcome, choices))
  return Either.left(
    firstUnmet(choices) ?? invalidAt(undefined)("no variants of the sources meet each other's demands")
  )
}
