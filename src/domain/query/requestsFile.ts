// A file with a request on each line, written as it would be after `reeve env`.
import * as Either from "effect/Either"
import { InvalidFile } from "../errors/errors.ts"
import { parseRequirements, type Requirement } from "../requirement/requirement.ts"
import { wordsIn } from "../text/words.ts"

export interface ListedRequest {
  /** The line that it starts on, counted from 1. */
  readonly line: number
  /** As they were written, without quotes. */
  readonly words: ReadonlyArray<string>
  readonly request: ReadonlyArray<Requirement>
}

// `foo#1` is a requirement, so `#` starts a comment only at the start of a word, or where no version follows it.
const COMMENT = /(?:^|\s)#.*|#+(?:\s.*)?$/s
const QUOTING = /"([^"]*)"|'([^']*)'|\\(.)/gs

const withoutComments = (text: string): Array<string> =>
  text.split(/\r\n|\r|\n/).map((line) => line.replaceAll("\ufeff", "").replace(COMMENT, "").trim())

const requestOn = (file: string, line: number, text: string): Either.Either<ListedRequest, InvalidFile> => {
  const refuse = (problem: string, hint: string) => new InvalidFile({ file, line, problem, hint })
  if (/["']/.test(text.replace(QUOTING, "")))
    return Either.left(refuse("a quote is not closed", "close it, or leave the quotes out: none are needed here"))
  // No requirement holds a space, so quotes only protect what a shell would have taken for its own.
  const words = wordsIn(text.replace(QUOTING, "$1$2$3"))
  const option = words.find((word) => word.startsWith("-"))
  if (option)
    return Either.left(refuse(`${option} is not a package request`, "write only requests, like maya-2024 arnold"))
  return Either.mapBoth(parseRequirements(words), {
    onLeft: ({ message, hint }) => refuse(message, hint),
    onRight: (request) => ({ line, words, request })
  })
}

/** Blank lines and comments are skipped, and a line that ends in a backslash goes on. `file` is for the errors. */
export const parseRequestsFile = (file: string, text: string): Either.Either<Array<ListedRequest>, InvalidFile> => {
  const joined: Array<{ line: number; text: string }> = []
  let goesOn = false
  for (const [i, written] of withoutComments(text).entries()) {
    const part = written.replace(/\\$/, "")
    const last = joined.at(-1)
    if (goesOn && last) last.text += ` ${part}`
    else joined.push({ line: i + 1, text: part })
    goesOn = part !== written
  }
  return Either.map(Either.all(joined.map(({ line, text }) => requestOn(file, line, text))), (requests) =>
    requests.filter(({ words }) => words.length > 0)
  )
}
