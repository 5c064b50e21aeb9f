// Why a value does not fit its schema, in words for those who write Python and YAML.
import { listed } from "../text/words.ts"

export interface Mismatch {
  /** Dotted keys down to the bad value; empty when the whole value is wrong. */
  readonly at: string
  readonly problem: string
}

export const describeMismatch = ({ at, problem }: Mismatch): string => (at ? `${at}: ${problem}` : problem)

interface Issue {
  readonly _tag: string
  readonly path: ReadonlyArray<PropertyKey>
  readonly message: string
}

const LONGEST_VALUE = 120
const EXPECTATION = /^Expected (.*?), actual (.*)$/s

// The library names what it expected by its TypeScript type.
const TYPE_NAMES: ReadonlyArray<readonly [RegExp, string]> = [
  [/^\{ readonly /, "a dict"],
  [/^ReadonlyArray<string>$/, "a list of strings"],
  [/^(?:ReadonlyArray<|readonly \[)/, "a list"],
  [/^string$/, "a string"],
  [/^number$/, "a number"],
  [/^Int$/, "a whole number"],
  [/^boolean$/, "true or false"]
]

const inWords = (type: string): string =>
  TYPE_NAMES.find(([form]) => form.test(type))?.[1] ?? type.replaceAll(" | ", ", ")

// A list lacks every key of a dict, which says less than a fault in one of its items.
const depthOf = ({ _tag, path }: Issue): number => path.length - (_tag === "Missing" ? 0.5 : 0)

/** A union reports once for each member, and those that got deepest are what the writer meant. */
export const mismatchOf = (issues: ReadonlyArray<Issue>): Mismatch => {
  const deepest = issues.reduce((a, b) => (depthOf(b) > depthOf(a) ? b : a))
  const at = deepest.path.map(String).join(".")
  const found = EXPECTATION.exec(deepest.message)?.[2]
  if (found === undefined) return { at, problem: deepest.message }
  const types = issues
    .filter(({ path }) => path.map(String).join(".") === at)
    .flatMap(({ message }) => EXPECTATION.exec(message)?.[1] ?? [])
    .filter((type) => type !== "undefined")
  const shown = found.length > LONGEST_VALUE ? `${found.slice(0, LONGEST_VALUE)}...` : found
  return { at, problem: `expected ${listed([...new Set(types.map(inWords))], "or")}, but found ${shown}` }
}
