const LONGEST_QUOTE = 120

/** A user's text for a message: quoted, on one line, and cut if it would drown the rest. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text)

/** `a`, `a and b`, `a, b and c`. */
export const listed = (items: ReadonlyArray<string>, conjunction = "and"): string =>
  items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`

/** `1 file`, `2 files`. */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`

/** Orders by code unit, whatever the locale. */
export const compareText = (a: string, b: string): number => {
  if (a < b) return -1
  return a > b ? 1 : 0
}

/** Pads each cell to its column's width. */
export const paddedColumns = (rows: ReadonlyArray<ReadonlyArray<string>>): Array<string> => {
  const widths: Array<number> = []
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length)
  return rows.map((row) => row.map((cell, i) => (i < row.length - 1 ? cell.padEnd(widths[i] ?? 0) : cell)).join("  "))
}

/** The same, with no spaces at the end of a line. */
export const columns = (rows: ReadonlyArray<ReadonlyArray<string>>): Array<string> =>
  paddedColumns(rows).map((line) => line.trimEnd())

/** Columns under underlined headings. */
export const table = (
  headings: ReadonlyArray<string>,
  rows: ReadonlyArray<ReadonlyArray<string>>,
  layOut = columns
): Array<string> => layOut([headings, headings.map((heading) => "-".repeat(heading.length)), ...rows])

/** The first of `a` to `z`, `aa` and so on that is not taken, as rez names short links and the slots of its cache. */
export const firstFreeName = (taken: ReadonlySet<string>): string => {
  const nameOf = (count: number): string =>
    (count < 26 ? "" : nameOf(Math.floor(count / 26) - 1)) + String.fromCharCode(97 + (count % 26))
  let count = 0
  while (taken.has(nameOf(count))) count++
  return nameOf(count)
}

export const wordsIn = (text: string): Array<string> => text.split(/\s+/).filter((word) => word !== "")

export const linesText = (lines: ReadonlyArray<string>): string => lines.map((line) => `${line}\n`).join("")
