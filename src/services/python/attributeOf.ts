import * as Effect from "effect/Effect"
import type { InvalidFile } from "../../domain/errors.ts"
import { lineOf } from "../../domain/package/definition.ts"
import type { Variant } from "../../domain/package/package.ts"
import { describeVariant, replies } from "../../domain/python/protocol.ts"
import { isSpecial, type Value } from "../../domain/python/value.ts"
import type { Services, Site } from "../site/site.ts"
import type { QueryScope } from "./answerQuery.ts"
import { callPython, faultIn } from "./callPython.ts"
import { describeContext } from "./describeContext.ts"

/** An attribute's value, which for a `@late` one is worked out in `context`. */
export const attributeOf = (
  site: Site,
  scope: QueryScope,
  context: Parameters<typeof describeContext>[1],
  variant: Variant,
  attribute: string
): Effect.Effect<Value | undefined, InvalidFile, Services> => {
  const { attributes, definition } = variant.package
  if (!isSpecial(attributes[attribute], "code")) return Effect.succeed(attributes[attribute])
  const occasion = { ...definition, line: lineOf(definition, attribute) }
  const request = {
    op: "late",
    context: describeContext(site, context),
    variant: describeVariant(variant, site.localRepository),
    attribute
  } as const
  return Effect.flatMap(callPython(scope, request, replies().late, occasion), (reply) =>
    "fault" in reply ? faultIn(occasion.file, reply.fault, occasion.line) : Effect.succeed(reply.result)
  )
}
