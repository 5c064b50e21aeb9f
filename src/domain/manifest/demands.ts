// What a source asks of the repositories.
import * as Either from "effect/Either"
import { rangeOfSpecifier } from "../build/wheels.ts"
import { isFamilyName, makeRequirement, parseRequirement, type Requirement } from "../requirement/requirement.ts"
import { parseRange } from "../version/parseRange.ts"
import { ANY, intersection, inverse } from "../version/range.ts"
import type { Demand } from "./provisions.ts"
import { InvalidSource, type ManifestSource } from "./source.ts"

const rangeOfClause = ({ operator, version }: Demand["clauses"][number]) => {
  if (operator === "~=") return rangeOfSpecifier(operator + version)
  if (operator === "!=") return Either.map(parseRange(`==${version}`), inverse)
  return parseRange(operator.startsWith("=") ? `==${version}` : operator + version)
}

const asRequirement = ({ text, clauses }: Demand): Requirement | undefined => {
  const direct = Either.getOrUndefined(parseRequirement(text))
  const name = /^[\w.]+/.exec(text)?.[0] ?? ""
  if (direct || !isFamilyName(name) || clauses.some(({ key }) => key !== "version")) return direct
  const ranges = Either.getOrUndefined(Either.all(clauses.map(rangeOfClause)))
  return ranges && makeRequirement(name, "needs", ranges.reduce(intersection, ANY))
}

/** The demands that name none of `sourceNames` are requests for packages. */
export const outsideDemands = (
  source: ManifestSource,
  sourceNames: ReadonlySet<string>
): Either.Either<Array<Requirement>, InvalidSource> =>
  Either.all(
    source.requires
      .filter(({ name }) => !sourceNames.has(name))
      .map((demand) =>
        Either.fromNullable(
          asRequirement(demand),
          () =>
            new InvalidSource({
              place: source.place,
              problem: `${source.name} requires ${demand.text}, but no source is named ${demand.name}`,
              hint: "list one; of a package in the repositories, only the version can be required"
            })
        )
      )
  )
