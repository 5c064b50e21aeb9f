// Joins and splits a manifest's text, and remembers where each character stood, so that an edit can be exact.
import * as Either from "effect/Either"
import { CHECKSUM_FRAGMENT } from "../source/checksum.ts"

/** Offsets into the whole text. */
export interface Span {
  readonly start: number
  readonly end: number
}

export interface LogicalLine {
  readonly number: number
  /** With continuations joined, and with no indentation or comment. */
  readonly text: string
  /** Where the characters from `start` to `end` of `text` stand. */
  readonly spanOf: (start: number, end: number) => Span
  /** Just past its line end. */
  readonly end: number
}

export interface Word extends Span {
  readonly value: string
}

const COMMENT = new RegExp(`(?<!\\S)#|(?!${CHECKSUM_FRAGMENT.source})#`, "i")
const WORD_PART = /([^\s'"\\]+)|\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/sy

const logical = (
  number: number,
  pieces: ReadonlyArray<readonly [at: number, text: string]>,
  end: number
): LogicalLine => {
  const joined = pieces.map(([, text]) => text).join("")
  const code = joined.slice(0, COMMENT.exec(joined)?.index).trimEnd()
  const indent = code.length - code.trimStart().length
  let offsets: Array<number> | undefined
  const offsetOf = (index: number): number => {
    if (pieces.length === 1) return (pieces[0]?.[0] ?? 0) + indent + index
    offsets ??= pieces.flatMap(([at, text]) => Array.from({ length: text.length }, (_, i) => at + i))
    return offsets[indent + index] ?? end
  }
  return {
    number,
    text: code.slice(indent),
    end,
    spanOf: (from, to) => ({ start: offsetOf(from), end: offsetOf(to - 1) + 1 })
  }
}

/** Those that hold more than a comment. */
export const logicalLines = (text: string): Array<LogicalLine> => {
  const lines: Array<LogicalLine> = []
  let pieces: Array<[number, string]> = []
  let number = 0
  for (const { 0: whole, 1: content = "", index } of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const trimmed = content.trimEnd()
    const continues = trimmed.endsWith("\\")
    number++
    pieces.push([index, continues ? trimmed.slice(0, -1) : trimmed])
    if (continues) continue
    lines.push(logical(number - pieces.length + 1, pieces, index + whole.length))
    pieces = []
  }
  return lines.filter((line) => line.text !== "")
}

/** By the quoting of a POSIX shell, with no expansion. */
export const splitWords = ({ text, spanOf }: LogicalLine): Either.Either<Array<Word>, string> => {
  const words: Array<Word> = []
  for (let at = 0; at < text.length; ) {
    const start = at
    let value = ""
    while (at < text.length && /\S/.test(text.charAt(at))) {
      WORD_PART.lastIndex = at
      const [part, bare, escaped, single, double = ""] = WORD_PART.exec(text) ?? []
      if (!part) return Either.left("a quote is not closed; a # starts a comment even inside quotes")
      value += bare ?? escaped ?? single ?? double.replace(/\\(["\\])/g, "$1")
      at += part.length
    }
    if (at > start) words.push({ value, ...spanOf(start, at) })
    else at++
  }
  return Either.right(words)
}
