import * as Effect from "effect/Effect"
import { NO_CONTEXT } from "../../../domain/context/context.ts"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { badAttribute, lineOf } from "../../../domain/package/definition.ts"
import type { Variant } from "../../../domain/package/package.ts"
import { describeValue, isList, isSpecial, type Value } from "../../../domain/python/value.ts"
import { describeVariant, replies } from "../../../domain/worker/protocol.ts"
import type { Services, Site } from "../site.ts"
import type { QueryScope } from "./answerQuery.ts"
import { askPython } from "./callPython.ts"
import { describeContext } from "./describeContext.ts"

/** An attribute's value, which for a `@late` one is worked out in `context`. */
export const attributeOf = (
  site: Site,
  scope: QueryScope,
  context: Parameters<typeof describeContext>[1],
  variant: Variant,
  attribute: string,
  ofPackage = false
): Effect.Effect<Value | undefined, InvalidFile, Services> => {
  const { attributes, definition } = variant.package
  if (!isSpecial(attributes[attribute], "code")) return Effect.succeed(attributes[attribute])
  const occasion = { ...definition, line: lineOf(definition, attribute) }
  const request = {
    op: "late",
    context: describeContext(site, context),
    variant: describeVariant(variant, site.localRepository),
    attribute,
    ofPackage,
    inContext: context !== NO_CONTEXT
  } as const
  return askPython(scope, request, replies().late, occasion)
}

type InContext = Parameters<typeof attributeOf>[2]

/** A `@late` attribute is worked out. */
export const valueOfAttribute = (
  site: Site,
  variant: Variant,
  attribute: string,
  context: InContext = NO_CONTEXT
): Effect.Effect<Value, InvalidFile, Services> =>
  Effect.map(attributeOf(site, site, context, variant, attribute), (value = null) => value)

export const namesInAttribute = (
  site: Site,
  variant: Variant,
  attribute: string,
  context?: InContext
): Effect.Effect<ReadonlyArray<string>, InvalidFile, Services> =>
  Effect.flatMap(valueOfAttribute(site, variant, attribute, context), (value) =>
    value === null || (isList(value) && value.every((item) => typeof item === "string"))
      ? Effect.succeed((value ?? []) as ReadonlyArray<string>)
      : badAttribute(variant.package.definition, attribute, {
          problem: `expected a list of strings, but found ${describeValue(value)}`,
          hint: 'write it like ["one", "two"]'
        })
  )
