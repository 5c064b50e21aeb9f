import { distance } from "fastest-levenshtein"
import { compareText } from "./words.ts"

export const MOST_SUGGESTIONS = 3

export const difference = (typed: string, real: string): number => {
  const edits = distance(typed, real)
  // Two swapped letters are one slip, and so is a version typed without its dash.
  const swapped = edits === 2 && [...typed].sort().join("") === [...real].sort().join("")
  return swapped || (real.length > 2 && edits > 0 && typed.replace(/[\d._]+$/, "") === real) ? 1 : edits
}

/** Those of `names` that are nearest to `name`, whatever their case. */
export const nearestNames = (name: string, names: ReadonlyArray<string>, most = MOST_SUGGESTIONS): Array<string> =>
  names
    .map((real) => ({ real, edits: difference(name.toLowerCase(), real.toLowerCase()) }))
    .filter(({ real, edits }) => real !== name && edits <= Math.min(3, Math.floor((name.length + 1) / 3)))
    .sort((a, b) => a.edits - b.edits || compareText(a.real, b.real))
    .slice(0, most)
    .map(({ real }) => real)
