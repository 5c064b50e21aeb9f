import { valueAt } from "../collections/records.ts"
import { pythonLiteral } from "../python/repr.ts"
import { dottedNames, fillKnown } from "../python/template.ts"
import { isList, type Value } from "../python/value.ts"

/**
 * Fills in `{name}` and `{package.name}`, as Python's `format` would. A field that is not known stays, and so does a
 * shell's `${NAME}`. With `pretty`, a list is its items with spaces between.
 */
export const fillFields = (text: string, fields: Readonly<Record<string, unknown>>, pretty = true): string =>
  fillKnown(text, (field) => {
    const names = dottedNames(field)
    const value = names && (valueAt(fields, names) as Value | undefined)
    if (value === undefined) return undefined
    if (pretty && isList(value)) return value.join(" ")
    return typeof value === "string" ? value : pythonLiteral(value)
  })
