import * as Either from "effect/Either"
import { parsePattern } from "../query/pattern.ts"
import { compareText } from "../text/words.ts"

/** A glob matches whole names, as in `reeve search`. Other text matches any part, and names that start with it come first. */
export const searchNames = (names: ReadonlyArray<string>, typed: string) =>
  Either.map(parsePattern(typed.trim()), ({ names: glob, range, hasRange }) => {
    const sorted = names.toSorted((a, b) => compareText(a.toLowerCase(), b.toLowerCase()))
    const part = typed
      .trim()
      .toLowerCase()
      .replace(/[-@#=<>].*/s, "")
    const starts = (name: string) => +name.toLowerCase().startsWith(part)
    const found = /[*?[]/.test(part)
      ? sorted.filter((name) => glob.test(name))
      : sorted.filter((name) => name.toLowerCase().includes(part)).sort((a, b) => starts(b) - starts(a))
    return { found, range: hasRange ? range : undefined }
  })
