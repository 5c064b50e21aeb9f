// Values laid out as Python's `pprint` does.
import { compareText } from "../text/words.ts"
import { pythonLiteral, pythonRepr } from "./repr.ts"
import { dictOf, entriesOf, isList, isSpecial, type Value } from "./value.ts"

const WIDTH = 80

const withSortedKeys = (value: Value): Value => {
  if (isList(value)) return value.map(withSortedKeys)
  const pairs = isSpecial(value, "pairs") ? value.items : entriesOf(value)
  if (!pairs) return value
  const sorted = pairs.toSorted(([a], [b]) => compareText(String(a), String(b)))
  return dictOf(sorted.map(([key, item]) => [key, withSortedKeys(item)]))
}

/** Pieces that each fit in `room`, cut at line ends and after spaces. The last leaves `after` columns free. */
const piecesOf = (text: string, room: number, after: number): Array<string> => {
  const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [""]
  return lines.flatMap((line, row) => {
    const words = line.match(/\S+\s*|\s+/g) ?? [""]
    const pieces: Array<string> = []
    for (const [i, word] of words.entries()) {
      const limit = row === lines.length - 1 && i === words.length - 1 ? room - after : room
      const longer = (pieces.at(-1) ?? "") + word
      if (pieces.length > 0 && pythonRepr(longer).length <= limit) pieces[pieces.length - 1] = longer
      else pieces.push(word)
    }
    return pieces.map(pythonRepr)
  })
}

/** `value` starts at `column`, and `after` characters follow it on its last line. */
const laidOut = (value: Value, column: number, after: number): string => {
  const flat = pythonLiteral(value)
  if (column + flat.length + after <= WIDTH) return flat
  const lineEnd = (at: number) => `\n${" ".repeat(at)}`
  if (typeof value === "string") {
    if (column > 0) return piecesOf(value, WIDTH - column, after).join(lineEnd(column))
    const pieces = piecesOf(value, WIDTH - 1, after + 1)
    return pieces.length > 1 ? `(${pieces.join(lineEnd(1))})` : flat
  }
  const enclose = (brackets: string, items: ReadonlyArray<readonly [string, Value]>) => {
    const written = items.map(
      ([label, item], i) => label + laidOut(item, column + 1 + label.length, i === items.length - 1 ? after + 1 : 1)
    )
    return brackets.charAt(0) + written.join(`,${lineEnd(column + 1)}`) + brackets.charAt(1)
  }
  if (isList(value))
    return enclose(
      "[]",
      value.map((item) => ["", item])
    )
  const pairs = isSpecial(value, "pairs") ? value.items : entriesOf(value)
  return pairs
    ? enclose(
        "{}",
        pairs.map(([key, item]) => [`${pythonLiteral(key)}: `, item])
      )
    : flat
}

export const prettyLiteral = (value: Value): string => laidOut(withSortedKeys(value), 0, 0)
