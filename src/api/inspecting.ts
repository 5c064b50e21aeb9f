// The public functions that ask about a resolve and its packages.
import * as Effect from "effect/Effect"
import type { Context } from "../domain/context/context.ts"
import type { Variant } from "../domain/package/package.ts"
import { isSpecial, plainData } from "../domain/python/value.ts"
import * as Tools from "../workflows/launching/tools/tools.ts"
import { explainPresence, type NotInContext, notInContext } from "../workflows/resolving/context/why.ts"
import { valueOfAttribute } from "../workflows/site/python/attributeOf.ts"
import type { Services, Site } from "../workflows/site/site.ts"
import { type ReeveError, type Resolution, withContext } from "./resolution.ts"

export interface AttributeOptions {
  /** Give just these, and work out no other `@late` attribute. */
  readonly only?: ReadonlyArray<string>
}

const attributesIn = (site: Site, context: Context, variant: Variant, { only }: AttributeOptions) =>
  Effect.gen(function* () {
    const { name, version, attributes } = variant.package
    const entries: Array<[string, unknown]> = []
    for (const [key, value] of Object.entries(attributes)) {
      const isCommands = isSpecial(value, "code") && !value.late
      if (!isCommands && (!only || only.includes(key)))
        entries.push([key, plainData(yield* valueOfAttribute(site, variant, key, context))])
    }
    return { ...Object.fromEntries(entries), name, version: version.text }
  })

/** The attributes of a resolve's package as plain data, with the `@late` ones worked out in that resolve. */
export const attributesOf = (
  resolution: Resolution,
  name: string,
  options: AttributeOptions = {}
): Effect.Effect<Record<string, unknown>, ReeveError | NotInContext, Services> =>
  withContext<Record<string, unknown>, NotInContext>(resolution, (site, context) => {
    const variant = context.variants.find((each) => each.package.name === name)
    return variant ? attributesIn(site, context, variant, options) : notInContext(context, name)
  })

/** Each tool, with the name and version of the package that offers it. */
export const toolsOf = (
  resolution: Resolution,
  { onlyRequested }: { readonly onlyRequested?: boolean } = {}
): Effect.Effect<Array<{ readonly tool: string; readonly package: string }>, ReeveError, Services> =>
  withContext(resolution, (site, context) => Tools.toolsOf(site, context, onlyRequested))

/** In words, who needs a package of the resolve, and what rules out each newer version. */
export const why = (resolution: Resolution, name: string): Effect.Effect<string, ReeveError | NotInContext, Services> =>
  withContext<string, NotInContext>(resolution, (site, context) => explainPresence(site, context, name))
