// The {field}s of `search --format`.
import { packageName, type Variant, variantName, variantUri } from "../package/package.ts"
import { pythonLiteral } from "../python/repr.ts"
import { type Field, fieldsOf, fillKnown, type Syntax } from "../python/template.ts"
import { isList, type Value } from "../python/value.ts"

const ATTRIBUTES =
  `authors build_requires cachable changelog commands config description has_plugins hashed_variants help
  plugin_for post_commands pre_build_commands pre_commands pre_test_commands previous_revision previous_version
  private_build_requires release_message relocatable requires revision tests timestamp tools uuid variants vcs`.split(
    /\s+/
  )

const SYNTAX: Syntax = { doubledBraces: false }
const WIDTH = /^([<>]?)(\d+)$/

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
  if (names.includes(written)) return written
  const begun = names.filter((name) => name.startsWith(written))
  return begun.length === 1 ? begun[0] : undefined
}

const isNameAndWidth = ({ steps, conversion, spec = "0" }: Field): boolean =>
  steps.length === 0 && conversion === undefined && WIDTH.test(spec)

export const fieldsIn = (format: string): Array<string> =>
  fieldsOf(format, SYNTAX)
    .filter(isNameAndWidth)
    .map(({ name }) => name)

const shown = (value: Value): string => {
  if (isList(value)) return value.map((item) => (isList(item) ? pythonLiteral(item) : shown(item))).join(" ")
  if (value === null) return ""
  return typeof value === "string" ? value : pythonLiteral(value)
}

const padded = (text: string, spec = "0"): string => {
  const [, side, width] = WIDTH.exec(spec) ?? []
  return side === ">" ? text.padStart(Number(width)) : text.padEnd(Number(width))
}

/** A field with no entry in `values` stays as it is written. */
export const fillFormat = (format: string, values: ReadonlyMap<string, Value>): string => {
  const lookUp = (field: Field) => {
    const value = isNameAndWidth(field) ? values.get(field.name) : undefined
    return value === undefined ? undefined : padded(shown(value), field.spec)
  }
  return fillKnown(format.replaceAll("\\n", "\n"), lookUp, SYNTAX)
}
