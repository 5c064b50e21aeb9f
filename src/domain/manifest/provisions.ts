// What sources provide to each other and demand of each other.
import { satisfies, valid, validRange } from "@renovatebot/pep440"
import * as Either from "effect/Either"
import { quoted } from "../text/words.ts"

/** A key with no version has the empty one. */
export type Provisions = Readonly<Record<string, string>>

export interface Demand {
  readonly text: string
  readonly name: string
  /** An empty operator asks only that the key is provided. */
  readonly clauses: ReadonlyArray<{ readonly key: string; readonly operator: string; readonly version: string }>
}

const CLAUSE = /^(\w*)\s*(?:(===?|=|!=|<=?|>=?|~=)\s*([\w.+!-]+))?$/

const pieces = (texts: ReadonlyArray<string>, separator: string): Array<string> =>
  texts.flatMap((text) => text.split(separator).map((piece) => piece.trim())).filter((piece) => piece !== "")

export const parseProvisions = (texts: ReadonlyArray<string>): Either.Either<Provisions, string> =>
  Either.map(
    Either.all(
      pieces(texts, ",").map((piece) => {
        const [, key, version = ""] = /^(\w+)(?:=(\w[\w.+!-]*))?$/.exec(piece) ?? []
        return key ? Either.right([key, version] as const) : Either.left(`${quoted(piece)} is not KEY or KEY=VERSION`)
      })
    ),
    (pairs) => Object.fromEntries(pairs)
  )

const parseDemand = (text: string): Either.Either<Demand, string> => {
  const refusal = Either.left(`${quoted(text)} is not NAME, NAME>=VERSION or NAME:KEY==VERSION`)
  const [, name, keyed, rest = ""] = /^(\w[\w.-]*)\s*(:?)(.*)$/.exec(text) ?? []
  if (!name) return refusal
  const clauses: Array<Demand["clauses"][number]> = []
  for (const piece of pieces([rest], ",")) {
    const [whole, word, operator = "", version = ""] = CLAUSE.exec(piece) ?? []
    if (!whole || (word && !keyed)) return refusal
    clauses.push({ key: word || (clauses.at(-1)?.key ?? "version"), operator, version })
  }
  return Either.right({ text, name: name.toLowerCase(), clauses })
}

/** A later demand of one name replaces an earlier one. */
export const parseDemands = (texts: ReadonlyArray<string>): Either.Either<Array<Demand>, string> =>
  Either.map(Either.all(pieces(texts, ";").map(parseDemand)), (all) => [
    ...new Map(all.map((each) => [each.name, each])).values()
  ])

export const isCommit = (text: string): boolean => /^[\da-f]{6,64}$/i.test(text)

const holds = (provided: string, operator: string, version: string): boolean => {
  if (operator === "") return true
  const isSame =
    provided === version ||
    (isCommit(provided) && isCommit(version) && (provided.startsWith(version) || version.startsWith(provided)))
  if (/^(?:=+|!=)$/.test(operator)) return isSame === (operator !== "!=")
  return valid(provided) !== null && satisfies(provided, operator + version, { prereleases: true })
}

export const meets = (provisions: Provisions, { clauses }: Demand): boolean =>
  clauses.every(
    ({ key, operator, version }) => Object.hasOwn(provisions, key) && holds(provisions[key] ?? "", operator, version)
  )

/** A pin as pip takes it, or undefined if it is none. */
export const specifierOf = (pin: string): string | undefined => {
  const specifier = pieces([pin], ",")
    .map((clause) => clause.replace(/^=?(?=\w)/, "==").replaceAll(" ", ""))
    .join(",")
  return specifier && validRange(specifier) ? specifier : undefined
}

export const fitsSpecifier = (version: string, specifier: string | undefined): boolean =>
  !specifier || satisfies(version, specifier, { prereleases: true })
