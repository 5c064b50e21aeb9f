import { sha1 } from "@noble/hashes/legacy.js"
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js"
import * as Either from "effect/Either"
import type { InvalidFile } from "../errors/errors.ts"
import { type Attributes, describeValue, isList, type Value } from "../python/value.ts"
import type { RemoteOrigin } from "../remote/origin.ts"
import { parseRequirement, qualifiedName, type Requirement, textsOf } from "../requirement/requirement.ts"
import { memoizeByIdentity } from "../text/memoize.ts"
import { joinPath } from "../text/path.ts"
import type { Version } from "../version/version.ts"
import { badAttribute, type Definition } from "./definition.ts"

/** One version of one family in one repository. Its place there, not its definition, gives the name and version. */
export interface Package {
  readonly name: string
  readonly version: Version
  /** The repository's real path, its URL without credentials, or its `memory@` path. */
  readonly location: string
  /** The folder of the definition. A package of a combined family file, or in memory, has none. */
  readonly base: string | null
  readonly definition: Definition
  /** The keys of the combined file's `version_overrides` that apply, in order. */
  readonly overrides: ReadonlyArray<string>
  /** The definition's attributes with those overrides. */
  readonly attributes: Attributes
  /** For a package of a remote repository, whose `base` exists only once it has been fetched. */
  readonly remote?: RemoteOrigin
}

/** What a definition says, wherever it lies. */
export type Described = Pick<Package, "definition" | "attributes">

/** The package of a folder that has a definition of its own. */
export const packageAt = (
  { name, version, location }: Pick<Package, "name" | "version" | "location">,
  base: string,
  definition: Definition
): Package => ({ name, version, location, base, definition, overrides: [], attributes: definition.attributes })

/** A package in a resolve. */
export interface Variant {
  readonly package: Package
  /** Null when the package has no variants. */
  readonly index: number | null
  readonly subpath: string | null
  readonly root: string | null
  /** Its root in the repository, when `root` is a copy in the package cache. */
  readonly originalRoot?: string
}

export const packageName = (pkg: Package): string => qualifiedName(pkg.name, pkg.version)

export const variantName = ({ package: pkg, index }: Variant): string => `${packageName(pkg)}[${index ?? ""}]`

export const MEMORY = "memory@"

export const isInMemory = (location: string): boolean => location.startsWith(MEMORY)

export const isCombined = (pkg: Package): boolean => pkg.base === null && !isInMemory(pkg.location)

export const packageUri = (pkg: Package): string => {
  if (isInMemory(pkg.location)) return `${pkg.location.slice(MEMORY.length)}:${packageName(pkg)}`
  return `${pkg.definition.file}${isCombined(pkg) ? `<${pkg.version.text}>` : ""}`
}

export const variantUri = ({ package: pkg, index }: Pick<Variant, "package" | "index">): string =>
  `${packageUri(pkg)}[${index ?? ""}]`

const NONE: ReadonlyArray<never> = []

/** Or the item at fault. */
const parseList = memoizeByIdentity((list: ReadonlyArray<Value>): Either.Either<ReadonlyArray<Requirement>, Value> => {
  const requirements: Array<Requirement> = []
  for (const item of list) {
    const parsed = typeof item === "string" ? parseRequirement(item) : undefined
    if (parsed?._tag !== "Right") return Either.left(item)
    requirements.push(parsed.right)
  }
  return Either.right(requirements)
})

const notAList = (definition: Definition, attribute: string, found: Value): InvalidFile =>
  badAttribute(definition, attribute, {
    problem: `expected a list of requests as strings, but found ${describeValue(found)}`,
    hint: `write it like ${attribute === "variants" ? '[["maya-2024"], ["maya-2025"]]' : '["python-3", "maya-2024"]'}`
  })

const badItem = (definition: Definition, attribute: string, item: Value): InvalidFile => {
  if (typeof item !== "string") return notAList(definition, attribute, item)
  const { message, hint } = Either.getOrThrow(Either.flip(parseRequirement(item)))
  return badAttribute(definition, attribute, { problem: message, hint, value: item })
}

/** Parses the value of a list attribute such as `requires`. */
export const requirementsIn = (
  { definition }: Described,
  attribute: string,
  value: Value = NONE
): Either.Either<ReadonlyArray<Requirement>, InvalidFile> => {
  if (!isList(value)) return Either.left(notAList(definition, attribute, value))
  const parsed = parseList(value)
  return parsed._tag === "Right"
    ? (parsed as Either.Either<ReadonlyArray<Requirement>>)
    : Either.left(badItem(definition, attribute, parsed.left))
}

const NO_VARIANTS = Either.right(NONE)

export const variantsOf = (pkg: Described): Either.Either<ReadonlyArray<ReadonlyArray<Requirement>>, InvalidFile> => {
  const { variants = NONE } = pkg.attributes
  const written = isList(variants) ? variants : [variants]
  return written.length === 0 ? NO_VARIANTS : Either.all(written.map((item) => requirementsIn(pkg, "variants", item)))
}

/** Undefined if there is no such variant, or it does not parse. */
export const variantRequirements = (pkg: Package, index: number | null): ReadonlyArray<Requirement> | undefined => {
  const written = index !== null && isList(pkg.attributes.variants) ? pkg.attributes.variants[index] : undefined
  return written === undefined ? undefined : Either.getOrUndefined(requirementsIn(pkg, "variants", written))
}

/** Null stands for a package that has no variants. */
export const variantIndexes = (count: number): Array<number | null> => (count > 0 ? [...Array(count).keys()] : [null])

export const hasVariant = (pkg: Package, index: number | null): Either.Either<boolean, InvalidFile> =>
  Either.map(variantsOf(pkg), ({ length }) => (index === null ? length === 0 : index >= 0 && index < length))

export const timestampOf = (pkg: Described): Either.Either<number | undefined, InvalidFile> => {
  const { timestamp = null } = pkg.attributes
  if (timestamp === null || typeof timestamp === "number") return Either.right(timestamp ?? undefined)
  const problem = `expected a number, but found ${describeValue(timestamp)}`
  return Either.left(badAttribute(pkg.definition, "timestamp", { problem, hint: "write seconds since 1970" }))
}

/**
 * The folder of a variant below its package's base. A hashed one is named by the SHA-1 of the list as Python
 * prints it.
 */
export const subpathOf = (pkg: Pick<Package, "attributes">, requirements: ReadonlyArray<Requirement>): string => {
  const texts = textsOf(requirements)
  if (!pkg.attributes.hashed_variants) return texts.join("/")
  return bytesToHex(sha1(utf8ToBytes(`[${texts.map((text) => `'${text}'`).join(", ")}]`)))
}

/** The variant at its own folder, even if it has a short link. */
export const variantOf = (pkg: Package, index: number | null): Variant => {
  const requirements = variantRequirements(pkg, index)
  const subpath = requirements ? subpathOf(pkg, requirements) : null
  return { package: pkg, index, subpath, root: pkg.base && subpath ? joinPath(pkg.base, subpath) : pkg.base }
}
