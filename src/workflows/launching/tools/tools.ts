import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { packageName } from "../../../domain/package/package.ts"
import type { Offered } from "../../../domain/suite/suite.ts"
import { namesInAttribute } from "../../site/python/attributeOf.ts"
import type { Services, Site } from "../../site/site.ts"

/** The `tools` of a context's packages, or of only those that were requested. */
export const toolsOf = (
  site: Site,
  context: Context,
  onlyRequested = false
): Effect.Effect<Array<Offered>, InvalidFile, Services> => {
  const isRequested = (name: string) => context.request.some((each) => each.name === name && each.kind === "needs")
  const variants = context.variants.filter((variant) => !onlyRequested || isRequested(variant.package.name))
  return Effect.map(
    Effect.forEach(variants, (variant) =>
      Effect.map(namesInAttribute(site, variant, "tools", context), (tools) =>
        tools.map((tool) => ({ tool, package: packageName(variant.package) }))
      )
    ),
    (lists) => lists.flat()
  )
}
