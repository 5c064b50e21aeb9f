// The {field}s of `search --format`.
import {
  packageName,
  packageUri,
  type Variant,
  variantName,
  variantRequirements,
  variantUri
} from "../package/package.ts"
import { isList, type Value } from "../python/value.ts"
import { textsOf } from "../requirement/requirement.ts"

const ATTRIBUTES =
  `authors build_requires cachable changelog commands config description has_plugins hashed_variants help
  plugin_for post_commands pre_build_commands pre_commands pre_test_commands previous_revision previous_version
  private_build_requires release_message relocatable requires revision tests timestamp tools uuid variants vcs`.split(
    /\s+/
  )

/** The fields whose beginnings rez accepts. They win over others that begin the same way. */
const ABBREVIATED =
  `authors base build_requires changelog commands description index name num_variants post_commands pre_commands
  private_build_requires qualified_name release_message requires revision root timestamp tools uri uuid variants
  version`.split(/\s+/)

/** What a variant needs beside its package's `requires`. */
export const ownRequires = ({ package: pkg, index }: Variant): Array<string> =>
  textsOf(variantRequirements(pkg, index) ?? [])

/** The fields that come from where a package is, and not from its definition. */
export const placeFields = (variant: Variant, asVariant: boolean, localRepository: string): Record<string, Value> => {
  const { package: pkg, index, root, subpath } = variant
  return {
    name: pkg.name,
    version: pkg.version.text,
    qualified_name: asVariant ? variantName(variant) : packageName(pkg),
    uri: asVariant ? variantUri(variant) : packageUri(pkg),
    base: pkg.base,
    is_local: pkg.location === localRepository,
    num_variants: isList(pkg.attributes.variants) ? pkg.attributes.variants.length : 0,
    ...(asVariant && {
      qualified_package_name: packageName(pkg),
      index,
      root,
      subpath,
      variant_requires: ownRequires(variant)
    })
  }
}

/** The field that `written` names, or alone begins. */
export const fieldFor = (written: string, own: ReadonlyArray<string>): string | undefined => {
  const names = [...new Set([...own, ...ATTRIBUTES])]
  if (names.includes(written)) return written
  const beginning = (among: ReadonlyArray<string>) => among.filter((name) => name.startsWith(written))
  const [listed, ...others] = beginning(ABBREVIATED)
  if (listed !== undefined && others.length === 0) return names.includes(listed) ? listed : undefined
  const begun = beginning(names)
  return begun.length === 1 ? begun[0] : undefined
}
