// Reads `provides` and `optional_requires`, for a resolve with `solver_extensions`.
import * as Either from "effect/Either"
import type { InvalidFile } from "../errors/errors.ts"
import { isSpecial } from "../python/value.ts"
import { isEphemeral, type Requirement } from "../requirement/requirement.ts"
import type { Extensions, Wanted } from "../solver/questions.ts"
import { isVersion, versionOf } from "../version/version.ts"
import { badAttribute } from "./definition.ts"
import { type Described, requirementsIn } from "./package.ts"

export const hasExtensions = ({ attributes }: Pick<Described, "attributes">): boolean =>
  attributes.provides !== undefined || attributes.optional_requires !== undefined

const listIn = (pkg: Described, attribute: string): Either.Either<ReadonlyArray<Requirement>, InvalidFile> => {
  const value = pkg.attributes[attribute] ?? undefined
  if (!isSpecial(value, "code")) return requirementsIn(pkg, attribute, value)
  const fault = { problem: "it cannot be a @late function", hint: "write it as a list, or make the function @early" }
  return Either.left(badAttribute(pkg.definition, attribute, fault))
}

/** `family` is the package's own. Undefined if it has neither attribute. */
export const extensionsOf = (pkg: Described, family: string): Either.Either<Extensions | undefined, InvalidFile> => {
  if (!hasExtensions(pkg)) return Either.right(undefined)
  return Either.gen(function* () {
    const refuse = (attribute: string, value: string, problem: string, hint: string) =>
      Either.left(badAttribute(pkg.definition, attribute, { problem: `${value} ${problem}`, hint, value }))
    const provides: Array<Wanted> = []
    for (const { name, kind, text } of yield* listIn(pkg, "provides")) {
      const written = /^(?:[-@#]|==)(.+)$/.exec(text.slice(name.length))?.[1]
      if (isEphemeral(name)) return yield* refuse("provides", text, "is an ephemeral", "put it in requires")
      if (kind !== "needs" || !written || !isVersion(written))
        return yield* refuse("provides", text, "is not one exact version", `write it like "${name}-1.2.3"`)
      if (name === family) return yield* refuse("provides", text, "is of the package's own family", "remove it")
      if (provides.some((each) => each.name === name))
        return yield* refuse("provides", text, `is a second version of ${name}`, "keep one of the two")
      provides.push({ name, version: versionOf(written) })
    }
    const optional = yield* listIn(pkg, "optional_requires")
    const limit = optional.find(({ kind }) => kind !== "needs")
    if (limit) return yield* refuse("optional_requires", limit.text, "adds no package", "put it in requires")
    return { provides, optional }
  })
}
