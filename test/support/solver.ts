import { Either } from "effect"
import { explain } from "../../src/domain/explain/explain.ts"
import { parseRequirements, qualifiedName } from "../../src/domain/requirement/requirement.ts"
import { Catalog } from "../../src/domain/solver/catalog.ts"
import { solve } from "../../src/domain/solver/solve.ts"
import { versionOf } from "../../src/domain/version/version.ts"

export const requirements = (text) => Either.getOrThrow(parseRequirements(text.split(" ").filter(Boolean)))

/** A repository is `{ "name-version": "requires / variant / variant" }`, each part being requests with spaces between.
 * `=lang-3` is provided, and `?theme` is optional. */
export const releasesOf = (repository) =>
  Object.entries(repository).map(([qualified, text]) => {
    const [name, version] = qualified.split("-")
    const marked = (pattern) => [...text.matchAll(pattern)].map(([, word]) => word)
    const provides = marked(/(?<!\S)=([^\s/]+)/g).map((word) => ({
      name: word.split("-")[0],
      version: versionOf(word.split("-")[1])
    }))
    const optional = marked(/\?([^\s/]+)/g).flatMap(requirements)
    const [shared, ...variants] = text
      .replace(/(?<!\S)[=?][^\s/]+/g, "")
      .split("/")
      .map(requirements)
    const extensions = provides.length + optional.length > 0 ? { provides, optional } : undefined
    return { name, version: versionOf(version), shared, variants, extensions }
  })

export const catalogWith = (policy = {}) =>
  new Catalog({
    filters: [],
    orderers: [],
    variantSelectMode: "version_priority",
    errorOnMissingVariantRequires: true,
    ...policy
  })

/** Answers the solver's questions from `repository`, and notes in `read` each package that it asked for. */
export const answering = (repository, asking, { read = [], timestamps = {} } = {}) => {
  const releases = releasesOf(repository)
  const listing = (family) => Either.right(releases.filter(({ name }) => name === family).map(({ version }) => version))
  const release = ({ name, version }) => {
    const file = qualifiedName(name, version)
    read.push(file)
    const found = releases.find((each) => each.name === name && each.version.key === version.key)
    return { file, timestamp: Either.right(timestamps[file]), requirements: Either.right(found) }
  }
  const names = [...new Set(releases.map(({ name }) => name))]
  let step = asking.next([])
  while (!step.done)
    step = asking.next(
      step.value.names?.map(listing) ?? step.value.wanted?.map(release) ?? (step.value._tag === "Names" ? names : [])
    )
  return step.value
}

export const outcomeOf = (repository, request, { policy, limits, ...others } = {}) =>
  answering(repository, solve(catalogWith(policy), requirements(request), limits), others)

export const answerText = (outcome) =>
  outcome._tag === "Solved"
    ? [
        ...outcome.packages.map(
          ({ name, version, variant }) => qualifiedName(name, version) + (variant === null ? "" : `[${variant}]`)
        ),
        ...outcome.ephemerals.map(({ text }) => text)
      ].join(" ")
    : "no answer"

export const reasonOf = (repository, request, { policy, implicits = "" } = {}) => {
  const catalog = catalogWith(policy)
  const asked = { request: requirements(request), implicits: requirements(implicits) }
  const outcome = answering(repository, solve(catalog, [...asked.request, ...asked.implicits]))
  return outcome._tag === "Solved" ? undefined : answering(repository, explain(catalog, asked, outcome))
}

/** Each of `pigeons` packages must take a hole of its own, and there is one hole too few. No short proof shows that. */
export const pigeonholes = (pigeons) => {
  const range = (count) => Array.from({ length: count }, (_, i) => i + 1)
  const pairs = range(pigeons).flatMap((pigeon) => range(pigeons - 1).map((hole) => [pigeon, hole]))
  return {
    repository: Object.fromEntries(
      pairs.flatMap(([pigeon, hole]) => [
        [`pigeon${pigeon}-${hole}`, `hole${hole}-${pigeon}`],
        [`hole${hole}-${pigeon}`, ""]
      ])
    ),
    request: range(pigeons).map((pigeon) => `pigeon${pigeon}`)
  }
}

export const solved = (repository, request, options) => answerText(outcomeOf(repository, request, options))
