// An environment has one source of each name, however many ask for it.

import { normalProjectName, projectOf, writtenProject } from "../source/python.ts"
import type { Written } from "./flags.ts"
import { fitsSpecifier } from "./provisions.ts"
import type { ManifestSource } from "./source.ts"
import type { LocatedSource } from "./sourceList.ts"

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

export const withVariables = ({ url, flags, environ }: ManifestSource): Written => {
  const assignments = Object.entries(environ).map((pair) => pair.join("="))
  return { url, flags: assignments.length > 0 ? { ...flags, environ: assignments } : flags }
}
