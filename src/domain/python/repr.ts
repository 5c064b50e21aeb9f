import { describeValue, entriesOf, isList, isSpecial, type Value } from "./value.ts"

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" }

const escaped = (char: string): string => {
  const named = ESCAPES[char]
  if (named !== undefined) return named
  const hex = (char.codePointAt(0) ?? 0).toString(16)
  if (hex.length <= 2) return `\\x${hex.padStart(2, "0")}`
  return hex.length <= 4 ? `\\u${hex.padStart(4, "0")}` : `\\U${hex.padStart(8, "0")}`
}

/** As Python's `repr` writes it. */
export const pythonRepr = (value: string | number | boolean | null | undefined): string => {
  if (typeof value === "number") return `${value}`
  if (typeof value === "boolean") return value ? "True" : "False"
  if (typeof value !== "string") return "None"
  const text = value.replace(/(?! )[\\\p{C}\p{Z}]/gu, escaped)
  return text.includes("'") && !text.includes('"') ? `"${text}"` : `'${text.replaceAll("'", "\\'")}'`
}

const LINE_WIDTH = 100

/** As Python source. With `indent`, what does not fit on a line is spread over several. */
export const pythonLiteral = (value: Value, indent?: string): string => {
  if (typeof value !== "object" || value === null) return pythonRepr(value)
  const enclose = (brackets: string, items: ReadonlyArray<(indent?: string) => string>) => {
    const flat = items.map((write) => write()).join(", ")
    if (indent === undefined || indent.length + flat.length < LINE_WIDTH)
      return `${brackets[0]}${flat}${brackets === "()" && items.length === 1 ? "," : ""}${brackets[1]}`
    return `${brackets[0]}\n${items.map((write) => `${indent}    ${write(`${indent}    `)},\n`).join("")}${indent}${brackets[1]}`
  }
  const each = (items: ReadonlyArray<Value>) => items.map((item) => (inner?: string) => pythonLiteral(item, inner))
  if (isList(value)) return enclose("[]", each(value))
  if (isSpecial(value, "tuple")) return enclose("()", each(value.items))
  if (isSpecial(value, "ModifyList"))
    return `ModifyList(prepend=${pythonLiteral(value.prepend)}, append=${pythonLiteral(value.append)})`
  const pairs = isSpecial(value, "pairs") ? value.items : entriesOf(value)
  if (!pairs) return isSpecial(value, "float") ? describeValue(value) : pythonRepr(describeValue(value))
  return enclose(
    "{}",
    pairs.map(
      ([key, item]) =>
        (inner?: string) =>
          `${pythonLiteral(key)}: ${pythonLiteral(item, inner)}`
    )
  )
}

/** As Python's `json.dumps` writes it: in ASCII, and on one line unless there is an `indent`. */
export const pythonJson = (value: unknown, indent?: number): string => {
  const text = JSON.stringify(value, null, indent ?? 1).replace(
    /[^\n -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`
  )
  return indent === undefined ? text.replace(/,\n */g, ", ").replace(/\n */g, "") : text
}
