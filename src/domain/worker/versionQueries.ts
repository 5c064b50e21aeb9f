// The worker's `rez.version` holds only text and asks these, so that versions have one implementation.
import * as Either from "effect/Either"
import type { InvalidText } from "../errors/errors.ts"
import { merge } from "../requirement/merge.ts"
import { parseRequirement } from "../requirement/requirement.ts"
import { parseRange } from "../version/parseRange.ts"
import { difference, formatRange, intersection, type Range, union } from "../version/range.ts"
import { parseVersion } from "../version/version.ts"

type Answering = (a: string, b: string) => Either.Either<unknown, InvalidText>

const textOrNull = (range: Range): string | null => (range.length > 0 ? formatRange(range) : null)

const onRanges =
  (operation: (a: Range, b: Range) => Range): Answering =>
  (a, b) =>
    Either.zipWith(parseRange(a), parseRange(b), (x, y) => textOrNull(operation(x, y)))

export const VERSION_QUERIES: Readonly<Record<string, Answering>> = {
  version_key: (text) => Either.map(parseVersion(text), ({ key }) => key),
  range: (text) => Either.map(parseRange(text), formatRange),
  union: onRanges((a, b) => union([a, b])),
  intersection: onRanges(intersection),
  difference: onRanges(difference),
  requirement: (text) =>
    Either.map(parseRequirement(text), (parsed) => ({ ...parsed, range: textOrNull(parsed.range) })),
  merge: (a, b) => Either.zipWith(parseRequirement(a), parseRequirement(b), (x, y) => merge(x, y)?.text ?? null)
}
