import { fc } from "./properties.ts"
import { satisfies } from "./randomRepository.ts"
import { releasesOf } from "./solver.ts"

const NAMES = ["a", "b", "c", "d"]

/** Text of up to `maxLength` words, each on a family of its own. */
export const words = (prefixes, names, ranges, maxLength) =>
  fc
    .uniqueArray(fc.tuple(fc.constantFrom(...prefixes), fc.constantFrom(...names), fc.constantFrom(...ranges)), {
      maxLength,
      selector: ([, name]) => name
    })
    .map((parts) => parts.map((part) => part.join("")).join(" "))

const requestsOn = (names) => words(["", "", "", "~", "!"], names, ["", "", "-1", "-2", "-3"], 2)

/** Small, with variants, cycles, and versions that do not exist. */
export const knottedRepositories = fc.record(
  Object.fromEntries(
    NAMES.flatMap((name) => {
      const [first, ...others] = NAMES.filter((other) => other !== name)
      const definition = fc
        .tuple(requestsOn([first]), fc.array(requestsOn(others), { maxLength: 2 }))
        .map((parts) => parts.flat().join("/"))
      return [1, 2].map((version) => [`${name}-${version}`, definition])
    })
  )
)

export const labelOf = ({ name, version, variant }) => `${name}-${version.text ?? version} ${variant}`

export const variantsIn = (repository) =>
  releasesOf(repository).flatMap(({ shared, variants, ...release }) =>
    (variants.length > 0 ? variants : [[]]).map((own, i) => ({
      ...release,
      variant: variants.length > 0 ? i : null,
      requires: [...shared, ...own]
    }))
  )

/** Every way of taking one variant, or none, of each family. */
export const everySet = (variants) => {
  const extend = (sets, name) =>
    sets.flatMap((set) => [set, ...variants.filter((each) => each.name === name).map((each) => [...set, each])])
  return [...new Set(variants.map(({ name }) => name))].reduce(extend, [[]])
}

const hasCycle = (chosen) => {
  const waits = ({ requires }) =>
    requires.some(({ name, kind }) => kind === "needs" && chosen.some((each) => each.name === name))
  const left = chosen.filter(waits)
  return left.length > 0 && (left.length === chosen.length || hasCycle(left))
}

/** The labels of the variants that some resolve holds. */
export const holdable = (repository) => {
  const isSound = (chosen) =>
    satisfies(
      new Map(chosen.map(({ name, version }) => [name, version])),
      chosen.flatMap(({ requires }) => requires)
    ) && !hasCycle(chosen)
  return new Set(everySet(variantsIn(repository)).filter(isSound).flat().map(labelOf))
}
