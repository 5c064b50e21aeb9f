import type { Context, ResolveInputs } from "../../../domain/context/context.ts"
import { rxtFields } from "../../../domain/context/rxt.ts"
import { textsOf } from "../../../domain/requirement/requirement.ts"
import { type ContextDescription, describeVariant } from "../../../domain/worker/protocol.ts"
import type { Site } from "../site.ts"

const isResolved = (context: Partial<Context>): context is Context => context.origin !== undefined

/** While a resolve is under way, it has no variants or ephemerals to show. */
export const describeContext = (site: Site, context: ResolveInputs & Partial<Context>): ContextDescription => ({
  request: textsOf(context.request),
  implicits: textsOf(context.implicits),
  ephemerals: textsOf(context.ephemerals ?? []),
  paths: context.paths,
  building: context.building,
  testing: context.testing,
  rxt: isResolved(context) ? rxtFields(context) : null,
  variants: (context.variants ?? []).map((variant) => describeVariant(variant, site.localRepository))
})
