// How a repository's folders and files make families and versions.
import * as Either from "effect/Either"
import type { Settings } from "../config/table.ts"
import type { InvalidFile } from "../errors/errors.ts"
import { type Attributes, describeValue, entriesOf, isList } from "../python/value.ts"
import { joinPath } from "../text/path.ts"
import { parseRange } from "../version/parseRange.ts"
import { contains } from "../version/range.ts"
import { isVersion, NO_VERSION, parseVersion, type Version, versionOf } from "../version/version.ts"
import { badAttribute, type Definition } from "./definition.ts"
import type { Package } from "./package.ts"

export const DEFINITION_EXTENSIONS = ["py", "yaml"] as const

export interface LayoutRules {
  /** The names that a definition may have, in the order that they are tried. */
  readonly definitionNames: ReadonlyArray<string>
  readonly allowUnversioned: boolean
  /** An `.ignore` marker hides a version from new resolves, but not from a saved context. */
  readonly withIgnored: boolean
}

/**
 * The versions that a family folder's entries may hold. A folder that turns out to have no definition is passed over
 * when it is read, which is also what keeps a version marked `.building` hidden until its install is complete.
 */
export const versionsInFolder = (entries: ReadonlyArray<string>, rules: LayoutRules): Array<Version> => {
  if (rules.allowUnversioned && rules.definitionNames.some((name) => entries.includes(name))) return [NO_VERSION]
  const ignored = new Set(rules.withIgnored ? [] : entries.filter((entry) => entry.startsWith(".ignore")))
  return entries
    .filter((entry) => isVersion(entry) && !rules.definitionNames.includes(entry))
    .filter((entry) => ignored.size === 0 || !ignored.has(`.ignore${entry}`))
    .map(versionOf)
}

const listedVersions = (definition: Definition, rules: LayoutRules): Either.Either<Array<Version>, InvalidFile> => {
  const { versions = [] } = definition.attributes
  const refuse = (problem: string) =>
    badAttribute(definition, "versions", { problem, hint: 'quote each version, like ["1.0", "1.10"]' })
  if (!isList(versions)) return Either.left(refuse(`expected a list, but found ${describeValue(versions)}`))
  if (versions.length === 0) return Either.right(rules.allowUnversioned ? [NO_VERSION] : [])
  return Either.all(
    versions.map((item) =>
      typeof item === "string"
        ? Either.mapLeft(parseVersion(item), (error) => refuse(error.message))
        : Either.left(refuse(`expected a string, but found ${describeValue(item)}`))
    )
  )
}

const overridesOf = (definition: Definition) => {
  const refuse = (problem: string) =>
    badAttribute(definition, "version_overrides", { problem, hint: 'write it like {"2+": {"requires": ["python-3"]}}' })
  const entries = entriesOf(definition.attributes.version_overrides ?? {})
  if (!entries) return Either.left(refuse("expected a dict of version ranges"))
  return Either.all(
    entries.map(([key, value]) =>
      Either.all({
        key: Either.right(key),
        range: Either.mapLeft(parseRange(key), (error) => refuse(error.message)),
        changes: Either.fromNullable(entriesOf(value), () => refuse(`expected a dict of attributes for ${key}`))
      })
    )
  )
}

/** The packages of a combined family file, in written order. */
export const combinedPackages = (
  name: string,
  location: string,
  definition: Definition,
  rules: LayoutRules
): Either.Either<Array<Package>, InvalidFile> =>
  Either.zipWith(listedVersions(definition, rules), overridesOf(definition), (versions, overrides) =>
    versions.map((version) => {
      const applying = overrides.filter(({ range }) => contains(range, version))
      const changes: Attributes = Object.fromEntries(applying.flatMap((override) => override.changes))
      const attributes = { ...definition.attributes, ...changes }
      return { name, version, location, base: null, definition, overrides: applying.map(({ key }) => key), attributes }
    })
  )

/** In the order that they are tried. */
export const definitionNamesOf = ({ plugins }: Settings): Array<string> =>
  plugins.package_repository.filesystem.package_filenames.flatMap((name) =>
    DEFINITION_EXTENSIONS.map((extension) => `${name}.${extension}`)
  )

export const definitionPathsIn = (settings: Settings, folder: string): Array<string> =>
  definitionNamesOf(settings).map((name) => joinPath(folder, name))
