import type { Variant } from "../package/package.ts"
import { dottedNames, type Field, fillAll } from "../python/template.ts"
import { VARIABLE_REFERENCE } from "../text/expand.ts"
import { tokensOf, VERSION_PARTS } from "../version/version.ts"

const textOf = ({ package: pkg, root }: Variant, field: Field): string | undefined => {
  const isOfThis = field.name === "this"
  const [name, part, ...deeper] = dottedNames(field)?.slice(isOfThis ? 1 : 0) ?? []
  if (name === "version" && part !== undefined && deeper.length === 0 && VERSION_PARTS.includes(part)) {
    return tokensOf(pkg.version)[VERSION_PARTS.indexOf(part)] ?? "None"
  }
  if (part !== undefined) return undefined
  if (name === "version") return pkg.version.text
  if (name === "root" || name === "base") return (name === "root" ? root : pkg.base) ?? "None"
  return isOfThis && name === "name" ? pkg.name : undefined
}

/**
 * Expands `{root}`, `{version.major}` and the other fields that need no Python, and writes `$X` as `${X}` so that a
 * field after it does not lengthen the name. Undefined when the text has any other field or an unmatched brace.
 */
export const expandBraces = (text: string, variant: Variant): string | undefined => {
  const template = text.replace(VARIABLE_REFERENCE, (_, braced?: string, bare?: string) => `\${{${braced ?? bare}}}`)
  return fillAll(template, (field) => textOf(variant, field))
}
