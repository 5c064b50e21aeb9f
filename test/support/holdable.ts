import { fc } from "./properties.ts"
import { satisfies } from "./randomRepository.ts"
import { releasesOf } from "./solver.ts"

const NAMES = ["a", "b", "c", "d"]
const requestsOn = (names) =>
  fc
    .uniqueArray(
      fc.tuple(
        fc.constantFrom("", "", "", "~", "!"),
        fc.constantFrom(...names),
        fc.constantFrom("", "", "-1", "-2", "-3")
      ),
      { maxLength: 2, selector: ([, name]) => name }
    )
    .map((parts) => parts.map((part) => part.join("")).join(" "))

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
  releasesOf(repository).flatMap(({ name, version, shared, variants }) =>
    (variants.length > 0 ? variants : [[]]).map((own, i) => ({
      name,
      version,
      variant: variants.length > 0 ? i : null,
      requires: [...shared, ...own]
    }))
  )

const hasCycle = (chosen) => {
  const waits = ({ requires }) =>
    requires.some(({ name, kind }) => kind === "needs" && chosen.some((each) => each.name === name))
  const left = chosen.filter(waits)
  return left.length > 0 && (left.length === chosen.length || hasCycle(left))
}

/** The labels of the variants that some resolve holds, by trying one variant, or none, of each family in every way. */
export const holdable = (repository) => {
  const variants = variantsIn(repository)
  const picks = NAMES.reduce(
    (some, name) =>
      some.flatMap((chosen) => [
        chosen,
        ...variants.filter((each) => each.name === name).map((each) => [...chosen, each])
      ]),
    [[]]
  )
  const isSound = (chosen) =>
    satisfies(
      new Map(chosen.map(({ name, version }) => [name, version])),
      chosen.flatMap(({ requires }) => requires)
    ) && !hasCycle(chosen)
  return new Set(picks.filter(isSound).flat().map(labelOf))
}
