// The {field}s of `search --format`.
import { packageName, type Variant, variantName, variantUri } from "../package/package.ts"
import { pythonLiteral } from "../python/repr.ts"
import { isList, type Value } from "../python/value.ts"

const ATTRIBUTES =
  `authors build_requires cachable changelog commands config description has_plugins hashed_variants help
  plugin_for post_commands pre_build_commands pre_commands pre_test_commands previous_revision previous_version
  private_build_requires release_message relocatable requires revision tests timestamp tools uuid variants vcs`.split(
    /\s+/
  )

const FIELD = /\{(\w+)(?::([<>]?)(\d+))?\}/g

/** The fields that come from where a package is, and not from its definition. */
export const placeFields = (variant: Variant, asVariant: boolean, localRepository: string): Record<string, Value> => {
  const { package: pkg, index, root, subpath } = variant
  return {
    name: pkg.name,
    version: pkg.version.text,
    qualified_name: asVariant ? variantName(variant) : packageName(pkg),
    uri: asVariant ? variantUri(variant) : variantUri(variant).replace(/\[\d*\]$/, ""),
    base: pkg.base,
    is_local: pkg.location === localRepository,
    num_variants: isList(pkg.attributes.variants) ? pkg.attributes.variants.length : 0,
    ...(asVariant && { qualified_package_name: packageName(pkg), index, root, subpath })
  }
}

/** The field that `written` names, or alone begins. */
export const fieldFor = (written: string, own: ReadonlyArray<string>): string | undefined => {
  const names = [...new Set([...own, ...ATTRIBUTES])]
  const begun = names.filter((name) => name.startsWith(written))
  return names.includes(written) ? written : begun.length === 1 ? begun[0] : undefined
}

export const fieldsIn = (format: string): Array<string> =>
  Array.from(format.matchAll(FIELD), ([, name]) => name as string)

const shown = (value: Value): string => {
  if (isList(value)) return value.map((item) => (isList(item) ? pythonLiteral(item) : shown(item))).join(" ")
  return typeof value === "string" ? value : value === null ? "" : pythonLiteral(value)
}

/** A field with no entry in `values` stays as it is written. */
export const fillFormat = (format: string, values: ReadonlyMap<string, Value>): string =>
  format.replaceAll("\\n", "\n").replace(FIELD, (whole, name: string, side?: string, width = "0") => {
    const value = values.get(name)
    return value === undefined ? whole : shown(value)[side === ">" ? "padStart" : "padEnd"](Number(width))
  })
