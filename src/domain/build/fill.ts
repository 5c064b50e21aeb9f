// The formatter of build commands, test commands, tags, hooks and `search --format`.
import { formatNumber, formatText } from "../python/formatSpec.ts"
import { pythonLiteral } from "../python/repr.ts"
import { type Field, fillKnown, type Step } from "../python/template.ts"
import { entriesOf, isList, isSpecial, type Value } from "../python/value.ts"
import { tokensOf, VERSION_PARTS } from "../version/version.ts"

/**
 * Fills in fields such as `{name:>8}`, `{version.major}` and `{authors[0]!r}`, as Python's `format` would. A field that
 * is not known stays, and so does a shell's `${NAME}`. With `pretty`, a list is its items with spaces between, and
 * None is nothing.
 */
export const fillFields = (text: string, fields: Readonly<Record<string, unknown>>, pretty = true): string =>
  fillKnown(text, (field) => {
    const value = valueOfField(fields, field)
    return value === undefined ? undefined : textOf(value, field, pretty)
  })

const VERSION_FIELDS = ["version", "previous_version"]

const valueOfField = (fields: Readonly<Record<string, unknown>>, { name, steps }: Field): Value | undefined => {
  let value = Object.hasOwn(fields, name) ? (fields[name] as Value) : undefined
  let holder = name
  for (const step of steps) {
    value = typeof value === "string" && VERSION_FIELDS.includes(holder) ? partOf(value, step) : inside(value, step)
    holder = step.key
  }
  return value
}

const partOf = (version: string, { kind, key }: Step): string | undefined =>
  tokensOf({ text: version })[kind === "item" ? Number(key) : VERSION_PARTS.indexOf(key)]

const inside = (value: Value | undefined, step: Step): Value | undefined => {
  if (isSpecial(value, "tuple")) return inside(value.items, step)
  if (isList(value) || typeof value === "string") return step.kind === "item" ? value[Number(step.key)] : undefined
  return entriesOf(value)?.find(([key]) => key === step.key)?.[1]
}

const plainText = (value: Value): string => (typeof value === "string" ? value : pythonLiteral(value))

const textOf = (value: Value, { conversion, spec = "" }: Field, pretty: boolean): string | undefined => {
  if (pretty && value === null) return formatText("", spec)
  if (pretty && isList(value)) return formatText(value.map(plainText).join(" "), spec)
  if (conversion !== undefined) return formatText(conversion === "s" ? plainText(value) : pythonLiteral(value), spec)
  const number = isSpecial(value, "float") ? value.value : value
  return typeof number === "number" && spec !== "" ? formatNumber(number, spec) : formatText(plainText(value), spec)
}
