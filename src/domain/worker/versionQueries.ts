// The worker's `rez.version` holds only text and asks these, so that versions have one implementation.
import * as Either from "effect/Either"
import type { InvalidText } from "../errors/errors.ts"
import { merge } from "../requirement/merge.ts"
import { isFamilyName, parseRequirement } from "../requirement/requirement.ts"
import { parseRange } from "../version/parseRange.ts"
import { BOTTOM, difference, formatRange, intersection, type Range, type Span, TOP, union } from "../version/range.ts"
import { parseVersion } from "../version/version.ts"

type Answering = (a: string, b: string) => Either.Either<unknown, InvalidText>

const textOrNull = (range: Range): string | null => (range.length > 0 ? formatRange(range) : null)

const onRanges =
  (operation: (a: Range, b: Range) => Range): Answering =>
  (a, b) =>
    Either.zipWith(parseRange(a), parseRange(b), (x, y) => textOrNull(operation(x, y)))

const extentOf = (range: Range) => {
  const { from } = range[0] as Span
  const { to } = range.at(-1) as Span
  const edges = range.flatMap((span) => [span.from.key, span.to.key])
  return { span: formatRange([{ from, to }]), lower: from.key !== BOTTOM.key, upper: to.key !== TOP.key, edges }
}

export const VERSION_QUERIES: Readonly<Record<string, Answering>> = {
  version_key: (text) => Either.map(parseVersion(text), ({ key }) => key),
  range: (text) => Either.map(parseRange(text), formatRange),
  is_family_name: (text) => Either.right(isFamilyName(text)),
  extent: (text) => Either.map(parseRange(text), extentOf),
  union: onRanges((a, b) => union([a, b])),
  intersection: onRanges(intersection),
  difference: onRanges(difference),
  requirement: (text) =>
    Either.map(parseRequirement(text), (parsed) => ({ ...parsed, range: textOrNull(parsed.range) })),
  merge: (a, b) => Either.zipWith(parseRequirement(a), parseRequirement(b), (x, y) => merge(x, y)?.text ?? null)
}
