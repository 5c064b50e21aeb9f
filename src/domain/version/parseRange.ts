import * as Either from "effect/Either"
import { InvalidText } from "../errors/errors.ts"
import { LONGEST_RANGE } from "../errors/limits.ts"
import { quoted } from "../text/words.ts"
import { after, BOTTOM, before, type Edge, type Range, type Span, TOP, union } from "./range.ts"
import { afterPrefix, isVersion, VERSION_PATTERN, versionOf } from "./version.ts"

const V = VERSION_PATTERN
const EXACT = new RegExp(`^==(${V})?$`)
const DOTTED = new RegExp(`^(${V})?\\.\\.(${V})?$`)
const LOWER = new RegExp(`^(?:(>=?)(${V})?|(${V})?\\+?)$`)
const UPPER = new RegExp(`^(?:(<=)(${V})?|<(${V}))$`)

const lowerEdge = (text: string): Edge | undefined => {
  const match = LOWER.exec(text)
  return match ? (match[1] === ">" ? after : before)(versionOf(match[2] ?? match[3] ?? "")) : undefined
}

const upperEdge = (text: string): Edge | undefined => {
  const match = UPPER.exec(text)
  return match ? (match[1] ? after : before)(versionOf(match[2] ?? match[3] ?? "")) : undefined
}

const between = (from: Edge | undefined, to: Edge | undefined): Span | undefined => from && to && { from, to }

const inclusive = (low = "", high = ""): Span => ({ from: before(versionOf(low)), to: after(versionOf(high)) })

const readSpan = (text: string): Span | undefined => {
  if (isVersion(text)) return { from: before(versionOf(text)), to: before(afterPrefix(versionOf(text))) }
  const exact = EXACT.exec(text)
  if (exact) return inclusive(exact[1], exact[1])
  const dotted = DOTTED.exec(text)
  if (dotted) return inclusive(dotted[1], dotted[2])
  const upperAt = text.indexOf("<")
  if (upperAt < 0) return between(lowerEdge(text), TOP)
  if (upperAt > 0)
    return between(lowerEdge(text.slice(0, upperAt).replace(/(?<=[\w+]),$/, "")), upperEdge(text.slice(upperAt)))
  const comma = text.indexOf(",>")
  if (comma < 0) return between(BOTTOM, upperEdge(text))
  return between(lowerEdge(text.slice(comma + 1)), upperEdge(text.slice(0, comma)))
}

export const parseRange = (text: string): Either.Either<Range, InvalidText> => {
  const refuse = (problem: string) =>
    Either.left(
      new InvalidText({ kind: "version range", text, problem, hint: "write a range like 1.2, 1.2+<2, ==1.2.0 or 1|3" })
    )
  if (text.length > LONGEST_RANGE) return refuse(`it is longer than ${LONGEST_RANGE} characters`)
  const spans: Array<Span> = []
  for (const part of text.split("|")) {
    const span = readSpan(part)
    if (!span) return refuse(`${quoted(part)} is neither a version nor a pair of bounds`)
    if (span.from.key >= span.to.key) return refuse(`the lower bound of ${quoted(part)} is not below its upper bound`)
    spans.push(span)
  }
  return Either.right(spans.length === 1 ? spans : union([spans]))
}
