import * as Either from "effect/Either"
import { InvalidText } from "../errors/errors.ts"
import { LONGEST_RANGE } from "../errors/limits.ts"
import { memoize } from "../text/memoize.ts"
import { compareText } from "../text/words.ts"

export interface Version {
  readonly text: string
  /** Orders as the version does under plain string comparison. `1.0` and `1-0` share one. */
  readonly key: string
}

export const VERSION_PATTERN = "\\w+(?:[.-]\\w+)*"
const WHOLE_VERSION = new RegExp(`^(?:${VERSION_PATTERN})?$`)

// The marks in a key, in rising order: a shorter token is less, and letters come before numbers.
const END_OF_TOKEN = "\x01"
const END_OF_RUN = "\x02"
const LETTERS = "\x03"
const NUMBER = "\x04"

/** The version of an unversioned package, below every other. */
/** The names of a version's first tokens. */
export const VERSION_PARTS = ["major", "minor", "patch"]

export const NO_VERSION: Version = { text: "", key: "" }

/** Above every version; the upper end of an open range. */
export const INFINITY: Version = { text: "", key: "\x05" }

const runKey = (run: string): string => {
  if (run.charAt(0) > "9") return LETTERS + run + END_OF_RUN
  // Numbers may be of any length, so they compare by digit count, then digits, then padding.
  const digits = run.replace(/^0+/, "")
  return NUMBER + String.fromCharCode(digits.length) + digits + run + END_OF_RUN
}

export const tokensOf = (version: Pick<Version, "text">): Array<string> =>
  version.text === "" ? [] : version.text.split(/[.-]/)

export const isVersion = (text: string): boolean => text.length <= LONGEST_RANGE && WHOLE_VERSION.test(text)

const tokenKey = memoize((token) => (token.match(/\d+|\D+/g) ?? []).map(runKey).join("") + END_OF_TOKEN)

/** For text that `isVersion` accepts. */
export const versionOf: (text: string) => Version = memoize((text) => ({
  text,
  key: tokensOf({ text }).map(tokenKey).join("")
}))

export const parseVersion = (text: string): Either.Either<Version, InvalidText> =>
  isVersion(text)
    ? Either.right(versionOf(text))
    : Either.left(
        new InvalidText({
          kind: "version",
          text,
          problem: "it must be letters, digits and underscores, in parts joined by . or -",
          hint: "write a version like 1.2.0 or 2024.1-beta"
        })
      )

export const compareVersions = (a: Version, b: Version): number => compareText(a.key, b.key)

/** The least version above all that start with `version`: `1.2_` for `1.2`. */
export const afterPrefix = (version: Version): Version =>
  version.text === "" ? INFINITY : versionOf(`${version.text}_`)

/** The first `count` tokens, with their separators. */
export const trimVersion = (version: Version, count: number): Version => {
  if (version === INFINITY) return version
  const length = tokensOf(version).slice(0, count).join(".").length
  return versionOf(version.text.slice(0, length))
}
