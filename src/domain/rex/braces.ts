import type { Variant } from "../package/package.ts"
import { VARIABLE_REFERENCE } from "../text/expand.ts"
import { tokensOf } from "../version/version.ts"

const VERSION_PARTS = ["major", "minor", "patch"]
const PIECE = new RegExp(`${VARIABLE_REFERENCE.source}|\\{\\{|\\}\\}|\\{([\\w.]+)\\}|[{}]`, "g")

const fieldOf = ({ package: pkg, root }: Variant, field: string): string | undefined => {
  const [name, part, ...deeper] = field.replace(/^this\./, "").split(".")
  if (name === "version" && part !== undefined && deeper.length === 0 && VERSION_PARTS.includes(part)) {
    return tokensOf(pkg.version)[VERSION_PARTS.indexOf(part)] ?? "None"
  }
  if (part !== undefined) return undefined
  if (name === "version") return pkg.version.text
  if (name === "root" || name === "base") return (name === "root" ? root : pkg.base) ?? "None"
  return field === "this.name" ? pkg.name : undefined
}

/**
 * Expands `{root}`, `{version.major}` and the other fields that need no Python, and writes `$X` as `${X}` so that a
 * field after it does not lengthen the name. Undefined when the text has any other field or an unmatched brace.
 */
export const expandBraces = (text: string, variant: Variant): string | undefined => {
  let understood = true
  const result = text.replace(PIECE, (piece, braced?: string, bare?: string, field?: string) => {
    if (braced ?? bare) return `\${${braced ?? bare}}`
    if (piece === "{{" || piece === "}}") return piece.charAt(0)
    const value = field === undefined ? undefined : fieldOf(variant, field)
    understood &&= value !== undefined
    return value ?? piece
  })
  return understood ? result : undefined
}
