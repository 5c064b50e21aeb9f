// YAML laid out as rez prints it, for scripts that read it by line: sorted keys, and long text folded at 80 columns.
import { sortedEntries } from "../collections/records.ts"

const WIDTH = 80
/** Text that YAML 1.1 would read as something else. */
const OTHER_TYPES = [
  /^(?:~|null|Null|NULL|<<|=|yes|Yes|YES|no|No|NO|true|True|TRUE|false|False|FALSE|on|On|ON|off|Off|OFF)?$/,
  /^[-+]?(?:0b[01_]+|0[0-7_]*|0x[\da-fA-F_]+|[1-9][\d_]*(?::[0-5]?\d)*)$/,
  /^(?:(?:[-+]?\d[\d_]*\.|\.\d)[\d_]*(?:[eE][-+]\d+)?|[-+]?\d[\d_]*(?::[0-5]?\d)+\.[\d_]*)$/,
  /^(?:[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/,
  /^\d{4}-(?:\d\d-\d\d$|\d\d?-\d\d?(?:[Tt]| +)\d\d?:\d\d:\d\d)/
]
const NEEDS_QUOTES = /^(?:[ #,[\]{}&*!|>'"%@`]|[-?](?: |$)|---|\.\.\.)|:(?: |$)| #| $|\n/
const NEEDS_ESCAPES = /[^\n -~]| \n|\n /
const ESCAPES: Readonly<Record<string, string>> = { "\n": "n", "\t": "t", "\r": "r", '"': '"', "\\": "\\", "\x1b": "e" }

const columnAfter = (text: string): number => text.length - text.lastIndexOf("\n") - 1

const escaped = (char: string): string => {
  if (char in ESCAPES) return `\\${ESCAPES[char]}`
  if (/[ -~]/.test(char)) return char
  const hex = (char.codePointAt(0) ?? 0).toString(16).toUpperCase()
  if (hex.length <= 2) return `\\x${hex.padStart(2, "0")}`
  return hex.length <= 4 ? `\\u${hex.padStart(4, "0")}` : `\\U${hex.padStart(8, "0")}`
}

/** A line may end before a space, or on either side of an escape. */
const doubleQuoted = (lead: string, text: string, indent: string, width: number): string => {
  const chars = [...text]
  let written = `${lead}"`
  let followsEscape = false
  for (const [i, char] of chars.entries()) {
    const piece = escaped(char)
    const isEscape = piece !== char
    const isInside = i > 0 && i < chars.length - 1
    if (isEscape) written += piece
    const column = columnAfter(written) - (isEscape ? 1 : 0)
    if (isInside && (isEscape || followsEscape || char === " ") && column > width)
      written += `\\\n${indent}${chars[isEscape ? i + 1 : i] === " " ? "\\" : ""}`
    if (!isEscape) written += char
    followsEscape = isEscape
  }
  return `${written}"`
}

/** `lead` is what the line holds so far, and starts the result. */
const withText = (lead: string, text: string, indent: string, width = WIDTH): string => {
  const isKey = width === Infinity
  if (NEEDS_ESCAPES.test(text) || (isKey && text.includes("\n"))) return doubleQuoted(lead, text, indent, width)
  const quote = NEEDS_QUOTES.test(text) || OTHER_TYPES.some((type) => type.test(text)) ? "'" : ""
  const pieces = (quote ? text.replaceAll("'", "''") : text).match(/ +|\n+|[^ \n]+/g) ?? []
  let written = lead + quote
  for (const [i, piece] of pieces.entries()) {
    const folds = piece === " " && i > 0 && i < pieces.length - 1 && columnAfter(written) > width
    if (piece.startsWith("\n")) written += `${piece}\n${indent}`
    else written += folds ? `\n${indent}` : piece
  }
  return written + quote
}

const isFilled = (value: unknown): value is object =>
  typeof value === "object" && value !== null && Object.keys(value).length > 0

const withValue = (lead: string, value: unknown, indent: string): string => {
  if (typeof value === "string") return withText(lead, value, indent)
  if (!isFilled(value)) return lead + JSON.stringify(value ?? null)
  const inner = `${indent}  `
  const leadOf = (i: number) => (i === 0 ? lead : indent)
  if (Array.isArray(value)) return value.map((item, i) => withValue(`${leadOf(i)}- `, item, inner)).join("\n")
  const entries = sortedEntries(value as Record<string, unknown>).map(([key, item], i) => {
    const label = `${withText(leadOf(i), key, inner, Infinity)}:`
    if (!isFilled(item)) return withValue(`${label} `, item, inner)
    const below = Array.isArray(item) ? indent : inner
    return `${label}\n${withValue(below, item, below)}`
  })
  return entries.join("\n")
}

/** A list or a dict of plain data, with no line end after it. */
export const dumpYaml = (value: object): string => withValue("", value, "")
