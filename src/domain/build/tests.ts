// A package's `tests` attribute.

import * as Either from "effect/Either"
import { sortedEntries } from "../collections/records.ts"
import type { Context } from "../context/context.ts"
import type { InvalidFile } from "../errors/errors.ts"
import { badAttribute } from "../package/definition.ts"
import type { Package } from "../package/package.ts"
import { plainData, type Value } from "../python/value.ts"
import { allows, parseRequirements, type Requirement } from "../requirement/requirement.ts"
import { describeMismatch } from "../schema/mismatch.ts"
import { decode, Schema } from "../schema/schema.ts"
import { intersects, isWithin } from "../version/range.ts"

export interface Test {
  readonly name: string
  readonly command: string | ReadonlyArray<string>
  readonly requires: ReadonlyArray<Requirement>
  readonly runOn: ReadonlyArray<string>
  /** The variant that a resolve prefers, or those that meet some requirements. */
  readonly onVariants: "preferred" | ReadonlyArray<Requirement>
}

const testsSchema = () => {
  const texts = Schema.Array(Schema.String)
  const oneOrMore = Schema.Union(Schema.String, texts)
  const whole = Schema.Struct({
    command: oneOrMore,
    requires: Schema.optional(texts),
    run_on: Schema.optional(oneOrMore),
    on_variants: Schema.optional(
      Schema.Union(Schema.Boolean, Schema.Struct({ type: Schema.Literal("requires"), value: texts }))
    )
  })
  return Schema.Record({ key: Schema.String, value: Schema.Union(oneOrMore, whole) })
}

/** By name. */
export const readTests = ({ definition }: Package, value: Value): Either.Either<Array<Test>, InvalidFile> =>
  Either.gen(function* () {
    const written = yield* Either.mapLeft(decode(testsSchema(), plainData(value ?? {})), (mismatch) => ({
      message: describeMismatch(mismatch)
    }))
    const tests: Array<Test> = []
    for (const [name, given] of sortedEntries(written)) {
      const {
        command,
        requires = [],
        run_on = "default",
        on_variants = false
      } = typeof given === "object" && "command" in given
        ? given
        : { command: given, requires: undefined, run_on: undefined, on_variants: undefined }
      const onVariants =
        on_variants === false ? "preferred" : yield* parseRequirements(on_variants === true ? [] : on_variants.value)
      tests.push({ name, command, requires: yield* parseRequirements(requires), runOn: [run_on].flat(), onVariants })
    }
    return tests
  }).pipe(
    Either.mapLeft(({ message }) =>
      badAttribute(definition, "tests", { problem: message, hint: 'write it like {"unit": {"command": "pytest"}}' })
    )
  )

export const variantMeets = (own: ReadonlyArray<Requirement>, wanted: ReadonlyArray<Requirement>): boolean =>
  wanted.every(({ name, kind, range }) => {
    const needed = own.filter((each) => each.name === name && each.kind === "needs")
    return kind === "needs"
      ? needed.some((each) => isWithin(each.range, range))
      : !needed.some((each) => intersects(each.range, range))
  })

export const isMet = ({ variants }: Context, requirement: Requirement): boolean => {
  const present = variants.find((variant) => variant.package.name === requirement.name)
  return present ? allows(requirement, present.package.version) : requirement.kind !== "needs"
}
