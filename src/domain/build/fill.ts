import { valueAt } from "../collections/records.ts"
import { pythonLiteral } from "../python/repr.ts"
import { isList, type Value } from "../python/value.ts"

/**
 * Fills in `{name}` and `{package.name}`, as Python's `format` would. A field that is not known stays, and so does a
 * shell's `${NAME}`. With `pretty`, a list is its items with spaces between.
 */
export const fillFields = (text: string, fields: Readonly<Record<string, unknown>>, pretty = true): string =>
  text.replace(/\{\{|\}\}|\{([\w.]+)\}/g, (whole, path?: string) => {
    if (!path) return whole.charAt(0)
    const value = valueAt(fields, path.split(".")) as Value | undefined
    if (value === undefined) return whole
    if (pretty && isList(value)) return value.join(" ")
    return typeof value === "string" ? value : pythonLiteral(value)
  })
