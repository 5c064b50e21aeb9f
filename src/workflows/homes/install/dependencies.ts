// Turns what a package says it needs into sources.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { answersTo } from "../../../domain/home/identity.ts"
import type { Written } from "../../../domain/manifest/flags.ts"
import { fitsSpecifier } from "../../../domain/manifest/provisions.ts"
import { type ManifestSource, sourceOf } from "../../../domain/manifest/source.ts"
import { normalProjectName, projectOf, writtenProject } from "../../../domain/source/python.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import { exists, statOf } from "../../support/files/files.ts"
import { readDependencyList } from "../build/hooks.ts"
import type { Work } from "../home/home.ts"
import type { Install } from "../installRecords/installs.ts"
import { type LocatedSource, located } from "../manifest/sourceList.ts"

export const recordedDependencies = ({ record }: Install): Work<ReadonlyArray<Written>> =>
  Effect.gen(function* () {
    const file = record.dependencyFile
    return file && (yield* exists(file)) ? yield* readDependencyList(file) : record.dependencies
  })

const isSameProject = (dependency: ManifestSource, other: ManifestSource): boolean =>
  dependency.origin.kind === "pypi" &&
  [normalProjectName(other.name), other.origin.kind === "pypi" && projectOf(other.origin.address).name].includes(
    projectOf(dependency.origin.address).name
  )

/** The requested source that takes a dependency's place, if there is one. */
export const replacementFor = (
  dependency: ManifestSource,
  requested: ReadonlyArray<LocatedSource>
): LocatedSource | undefined =>
  requested.find(({ name }) => name === dependency.name) ?? requested.find((other) => isSameProject(dependency, other))

/** A relative path starts from the dependant, if that is on disk. */
export const dependencySources = (
  dependant: LocatedSource,
  dependencies: ReadonlyArray<Written>
): Work<Array<LocatedSource>> =>
  Effect.gen(function* () {
    const { origin, repoFolder, place } = dependant
    const stat = origin.kind === "file" ? yield* statOf(origin.address) : undefined
    const folder = stat && (stat.kind === "folder" ? origin.address : parentFolder(origin.address))
    return yield* Effect.forEach(dependencies, (written) =>
      Effect.flatMap(sourceOf(written, place), (source) => located({ ...source, repoFolder }, folder))
    )
  })

/** One that satisfies both askers, if the version or the extras that `first` got will not do for `second`. */
export const widened = (first: ManifestSource, version: string, second: ManifestSource): Written | undefined => {
  if (first.origin.kind !== "pypi" || second.origin.kind !== "pypi") return undefined
  const had = projectOf(first.origin.address)
  const wanted = projectOf(second.origin.address)
  const extras = [...new Set([...had.extras, ...wanted.extras])].sort()
  if (extras.length === had.extras.length && fitsSpecifier(version, second.pin)) return undefined
  const { url, flags } = writtenProject({
    name: had.name,
    extras,
    specifier: [first.pin, second.pin].filter(Boolean).join(","),
    url: ""
  })
  return { url, flags: { ...flags, name: [first.name] } }
}

/** Of `installs`, newest first, those that stand for the dependencies of one. */
export const installedDependencies = ({ record }: Install, installs: ReadonlyArray<Install>): Array<Install> =>
  record.dependencies.flatMap((written) => {
    const source = Either.getOrUndefined(sourceOf(written, undefined))
    const named = installs.filter((install) => install.record.name === source?.name)
    return named.find((install) => source && answersTo(source, install.record)) ?? named.slice(0, 1)
  })
