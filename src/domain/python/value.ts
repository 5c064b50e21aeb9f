// Values from Python and YAML files as plain JSON. What JSON cannot say is an object with a `$type`.

export type Value = string | number | boolean | null | ReadonlyArray<Value> | Attributes | Special

export interface Attributes {
  readonly [name: string]: Value
}

/** A function of a definition that is kept for later: a commands phase or a `@late` attribute. */
export type Code = {
  readonly $type: "code"
  readonly late: boolean
  readonly line: number
  /** The text after the colon, when the native reader found it and it needs no `@include`. */
  readonly body: string | null
}

export type Special =
  | Code
  | { readonly $type: "tuple"; readonly items: ReadonlyArray<Value> }
  /** A whole number that YAML wrote with a decimal point, which Python must print with one. */
  | { readonly $type: "float"; readonly value: number }
  /** A dict whose keys a JavaScript object would reorder or mistake. */
  | { readonly $type: "pairs"; readonly items: ReadonlyArray<Pair> }
  | { readonly $type: "ModifyList"; readonly prepend: ReadonlyArray<Value>; readonly append: ReadonlyArray<Value> }
  | { readonly $type: "DelayLoad"; readonly file: string }
  | { readonly $type: "object"; readonly shown: string }

export type Pair = readonly [Value, Value]

export const isList = (value: Value | undefined): value is ReadonlyArray<Value> => Array.isArray(value)

export const isSpecial = <T extends Special["$type"]>(
  value: Value | undefined,
  type: T
): value is Extract<Special, { $type: T }> =>
  typeof value === "object" && value !== null && "$type" in value && value.$type === type

const isPlainKey = (key: Value): boolean => typeof key === "string" && !/^(?:\d+|\$type|__proto__)$/.test(key)

export const dictOf = (pairs: ReadonlyArray<Pair>): Value =>
  pairs.every(([key]) => isPlainKey(key)) ? Object.fromEntries(pairs) : { $type: "pairs", items: pairs }

/** A dict's entries in written order; undefined for any other value. */
export const entriesOf = (value: Value | undefined): ReadonlyArray<readonly [string, Value]> | undefined => {
  if (isSpecial(value, "pairs")) return value.items.map(([key, item]) => [String(key), item])
  if (typeof value !== "object" || value === null || isList(value) || "$type" in value) return undefined
  return Object.entries(value)
}

/** Names a value for a message, in Python's words. */
export const describeValue = (value: Value): string => {
  if (value === null) return "None"
  if (typeof value === "boolean") return value ? "True" : "False"
  if (isSpecial(value, "object")) return value.shown
  if (isSpecial(value, "float")) return value.value.toFixed(1)
  if (isSpecial(value, "code")) return "a function"
  if (entriesOf(value)) return "a dict"
  if (typeof value === "object" && "$type" in value) return `a ${String(value.$type)}`
  return JSON.stringify(value).slice(0, 120)
}

/** Without what JSON cannot say: a tuple is a list, and what has no data is its description. */
export const plainData = (value: Value): unknown => {
  if (typeof value !== "object" || value === null) return value
  if (isList(value)) return value.map(plainData)
  if (isSpecial(value, "tuple")) return plainData(value.items)
  if (isSpecial(value, "float")) return value.value
  const entries = entriesOf(value)
  return entries ? Object.fromEntries(entries.map(([key, item]) => [key, plainData(item)])) : describeValue(value)
}
