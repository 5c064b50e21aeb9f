// Names and versions become folders of the home, and those are later removed with all that they hold.

import * as Either from "effect/Either"
import { Refusal } from "../errors/errors.ts"
import { quoted } from "../text/words.ts"

const LONGEST = 200

// A leading dot is kept for reeve's own files.
const isPlain = (part: string): boolean => /^[^.\-/\p{Cc}][^/\p{Cc}]*$/u.test(part) && part.length <= LONGEST

/** For the name of one folder. */
export const checkName = (what: string, name: string): Either.Either<string, string> =>
  isPlain(name)
    ? Either.right(name)
    : Either.left(`the ${what} ${quoted(name)} must be one folder's name, and start with no dot or dash`)

/** For a name that may have several parts, such as `studio/master`. */
export const checkNestedName = (what: string, name: string): Either.Either<string, string> => {
  const trimmed = name.replace(/\/+$/, "")
  return trimmed.split("/").every(isPlain)
    ? Either.right(trimmed)
    : Either.left(`the ${what} ${quoted(name)} must be a relative path, whose parts start with no dot or dash`)
}

/** For a path inside a package. */
export const checkInnerPath = (what: string, path: string): Either.Either<string, string> =>
  path.startsWith("/") || path.split("/").includes("..") || path.includes("\0")
    ? Either.left(`the ${what} ${quoted(path)} leads out of the package`)
    : Either.right(path)

export const refuseIfInvalid = <A>(outcome: Either.Either<A, string>): Either.Either<A, Refusal> =>
  Either.mapLeft(outcome, (problem) => new Refusal({ code: "invalid-value", problem, hint: "choose another" }))
