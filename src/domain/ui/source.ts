// Where a view of `reeve ui` gets its resolve from. Its fields are those of the view's address, so all are text.
import type { Hint } from "../explain/reason.ts"
import { quoteLiteral } from "../shell/quote.ts"
import { wordsIn } from "../text/words.ts"

export const SOURCE_FIELDS = [
  "context",
  "request",
  "time",
  "paths",
  "exclude",
  "include",
  "no-implicit",
  "no-local",
  "no-filters",
  "build",
  "skip-missing"
] as const

/** A saved context, or else a request with its options. A flag is on when it has any text. */
export type Source = { readonly [Field in (typeof SOURCE_FIELDS)[number]]?: string }

export type Query = Readonly<Record<string, string | undefined>>

/** `prefix` tells the two sides of a comparison apart. */
export const sourceIn = (query: Query, prefix = ""): Source =>
  Object.fromEntries(SOURCE_FIELDS.flatMap((field) => (query[prefix + field] ? [[field, query[prefix + field]]] : [])))

/** Every field, so that it replaces any other source in an address. */
export const queryOf = (source: Source, prefix = ""): Query =>
  Object.fromEntries(SOURCE_FIELDS.map((field) => [prefix + field, source[field]]))

export const isBlank = ({ context, request = "" }: Source): boolean => !context && request.trim() === ""

const SKIP_MISSING = "REZ_ERROR_ON_MISSING_VARIANT_REQUIRES=0"

/** Undefined for a hint that only informs. */
export const withHint = (source: Source, { text, request, options }: Hint, asked: ReadonlyArray<string>) => {
  const [option, ...values] = options
  const changed: Source = { ...source, request: request.join(" ") }
  if (option === "--include") return { ...changed, include: [...wordsIn(source.include ?? ""), ...values].join(" ") }
  if (option === "--time") return { ...changed, time: "" }
  if (option === "--no-implicit") return { ...changed, "no-implicit": "1" }
  if (text.includes(SKIP_MISSING)) return { ...changed, "skip-missing": "1" }
  return changed.request === asked.join(" ") ? undefined : changed
}

const commandWords = (source: Source): Array<string> => {
  if (source.context) return ["--input", source.context]
  const single = (["time", "paths"] as const).flatMap((name) =>
    source[name] ? `--${name}=${source[name].trim()}` : []
  )
  const lists = (["exclude", "include"] as const).flatMap((name) => {
    const rules = wordsIn(source[name] ?? "")
    return rules.length > 0 ? [`--${name}`, ...rules] : []
  })
  const flags = (["no-implicit", "no-local", "no-filters", "build"] as const).filter((name) => source[name])
  return [...wordsIn(source.request ?? ""), ...single, ...flags.map((name) => `--${name}`), ...lists]
}

/** The command that enters the same environment. */
export const commandLineOf = (source: Source): string =>
  [
    ...(source["skip-missing"] && !source.context ? [SKIP_MISSING] : []),
    ...["reeve", "env", ...commandWords(source)].map(quoteLiteral)
  ].join(" ")
