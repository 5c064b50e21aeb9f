import * as Either from "effect/Either"
import { InvalidText } from "../errors/errors.ts"
import { memoize } from "../text/memoize.ts"
import { quoted } from "../text/words.ts"
import { parseRange } from "../version/parseRange.ts"
import { contains, formatRange, inverse, type Range } from "../version/range.ts"
import type { Version } from "../version/version.ts"

export interface Requirement {
  /** The family. An ephemeral's name starts with a dot. */
  readonly name: string
  /** `needs` is `x-1`, `conflict` is `!x-1` and `weak` is `~x-1`. */
  readonly kind: "needs" | "conflict" | "weak"
  /** What `needs` allows, or what the other two forbid: `~x-1` forbids all outside `1`. */
  readonly range: Range
  /** `-`, `@` or `#`, kept because variant folders are named after the text. */
  readonly separator: string
  /** The normal form, as rez prints it. */
  readonly text: string
}

const PREFIXES = { needs: "", conflict: "!", weak: "~" } as const

export const makeRequirement = (
  name: string,
  kind: Requirement["kind"],
  range: Range,
  separator = "-"
): Requirement => {
  const written = formatRange(kind === "weak" ? inverse(range) : range)
  const text = PREFIXES[kind] + name + (/^\w/.test(written) ? separator : "") + written
  return { name, kind, range, separator, text }
}

export const isFamilyName = (name: string): boolean => /^\w+(?:\.\w+)*$/.test(name) && name !== "__pycache__"

export const isEphemeral = (name: string): boolean => name.startsWith(".")

export const parseRequirement: (text: string) => Either.Either<Requirement, InvalidText> = memoize((text) => {
  const refuse = (problem: string) =>
    Either.left(
      new InvalidText({
        kind: "package request",
        text,
        problem,
        hint: "write a request like maya, maya-2024, maya-2023+<2025, ~maya-2024, !maya or .gpu-1"
      })
    )
  const [, prefix, name = "", separator, written = ""] = /^([!~]?)([^-@#=<>]*)([-@#]?)(.*)$/s.exec(text) ?? []
  if (!isFamilyName(isEphemeral(name) ? name.slice(1) : name)) {
    return refuse(`the name ${quoted(name)} must be letters, digits and underscores, in parts joined by dots`)
  }
  if (prefix && isEphemeral(name)) return refuse(`an ephemeral cannot take ${prefix}`)
  const range = parseRange(written)
  if (Either.isLeft(range)) return refuse(range.left.problem)
  if (prefix === "~") return Either.right(makeRequirement(name, "weak", inverse(range.right), separator || "-"))
  return Either.right(makeRequirement(name, prefix === "!" ? "conflict" : "needs", range.right, separator || "-"))
})

export const parseRequirements = (texts: ReadonlyArray<string>): Either.Either<Array<Requirement>, InvalidText> =>
  Either.all(texts.map(parseRequirement))

/** Whether the family may be present at `version`. */
export const allows = (requirement: Requirement, version: Version): boolean =>
  contains(requirement.range, version) === (requirement.kind === "needs")

/** `maya-2024`, or `maya` for an unversioned package. */
export const qualifiedName = (name: string, version: Version): string =>
  version.text === "" ? name : `${name}-${version.text}`

export const textsOf = (requirements: ReadonlyArray<Requirement>): Array<string> => requirements.map(({ text }) => text)
