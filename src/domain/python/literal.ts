import { memoize } from "../text/memoize.ts"
import { type Cursor, NEEDS_CPYTHON } from "./cursor.ts"
import { dictOf, type Pair, type Value } from "./value.ts"

const DEEPEST = 40
const NUMBER = /-?(?:\d+\.\d+|[1-9]\d{0,14}|0)(?![\w.])/y
// Lists of plain strings, or of such lists, as rez writes them. Longer ones would fill the regex engine's stack.
const listOf = (item: string): string => `\\[[ \\n]*${item}(?:,[ \\n]*${item}){0,99}[ \\n]*\\]`
const PLAIN_STRINGS = listOf("'[ !#-&(-[\\]-~]*'")
const PLAIN_LIST = new RegExp(`${PLAIN_STRINGS}|${listOf(PLAIN_STRINGS)}`, "y")
const CONSTANTS = new Map<string, Value>([
  ["True", true],
  ["False", false],
  ["None", null]
])
const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|(.))/gs
const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v"
}

const unescaped = (text: string): string =>
  text.replace(ESCAPE, (whole, octal?: string, x?: string, u?: string, wide?: string, other?: string) => {
    if (other !== undefined) {
      if ("xuUN".includes(other)) throw NEEDS_CPYTHON
      return SIMPLE_ESCAPES[other] ?? whole
    }
    const code = octal ? Number.parseInt(octal, 8) : Number.parseInt(x ?? u ?? wide ?? "", 16)
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) throw NEEDS_CPYTHON
    return String.fromCodePoint(code)
  })

const isQuote = (char: string): boolean => char === "'" || char === '"'

export const atString = (cursor: Cursor): boolean => {
  const char = cursor.peek()
  return isQuote(char) || (char !== "" && "rRuU".includes(char) && isQuote(cursor.text.charAt(cursor.at + 1)))
}

/** From an opening quote, goes past the closing one and gives the text between, as written. */
export const readQuoted = (cursor: Cursor): string => {
  const { text } = cursor
  const quote = text.charCodeAt(cursor.at)
  const tripleAt = (at: number) => text.charCodeAt(at + 1) === quote && text.charCodeAt(at + 2) === quote
  const width = tripleAt(cursor.at) ? 3 : 1
  const start = cursor.at + width
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === 92) at++
    else if (code === 10 && width === 1) break
    else if (code === quote && (width === 1 || tripleAt(at))) {
      cursor.at = at + width
      return text.slice(start, at)
    }
  }
  throw NEEDS_CPYTHON
}

/** Reads one string, or several side by side. */
export const readString = (cursor: Cursor): string => {
  if (!atString(cursor)) throw NEEDS_CPYTHON
  let result = ""
  do {
    const prefix = cursor.peek()
    if (!isQuote(prefix)) cursor.at++
    const written = readQuoted(cursor)
    result += prefix !== "r" && prefix !== "R" && written.includes("\\") ? unescaped(written) : written
    cursor.skipSpace()
  } while (atString(cursor))
  return result
}

/** Reads comma-separated items between brackets. `bare` is one item with no comma, which is no tuple. */
export const readItems = <A>(
  cursor: Cursor,
  brackets: string,
  readItem: (cursor: Cursor) => A
): { readonly items: Array<A>; readonly bare: boolean } => {
  if (cursor.depth > DEEPEST) throw NEEDS_CPYTHON
  const closing = brackets.charAt(1)
  const items: Array<A> = []
  let comma = true
  cursor.open(brackets.charAt(0))
  while (comma && cursor.peek() !== closing) {
    items.push(readItem(cursor))
    comma = cursor.take(",")
  }
  cursor.close(closing)
  return { items, bare: items.length === 1 && !comma }
}

const readPair = (cursor: Cursor): Pair => {
  const key = readString(cursor)
  cursor.expect(":")
  return [key, readLiteral(cursor)]
}

const plainList = memoize((text): ReadonlyArray<Value> => JSON.parse(text.replaceAll("'", '"')))

const readList = (cursor: Cursor): Value => {
  const plain = cursor.match(PLAIN_LIST)
  if (plain === undefined) return readItems(cursor, "[]", readLiteral).items
  cursor.skipSpace()
  return plainList(plain)
}

export const readLiteral = (cursor: Cursor): Value => {
  if (atString(cursor)) return readString(cursor)
  const char = cursor.peek()
  if (char === "[") return readList(cursor)
  if (char === "{") return dictOf([...new Map(readItems(cursor, "{}", readPair).items)])
  if (char === "(") {
    const { items, bare } = readItems(cursor, "()", readLiteral)
    return bare ? (items[0] as Value) : { $type: "tuple", items }
  }
  const number = cursor.match(NUMBER)
  const value = number === undefined ? CONSTANTS.get(cursor.name()) : Number(number)
  if (value === undefined) throw NEEDS_CPYTHON
  cursor.skipSpace()
  return value
}
