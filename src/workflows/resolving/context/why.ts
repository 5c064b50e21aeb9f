import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { didYouMean } from "../../../domain/explain/describe.ts"
import { why } from "../../../domain/explain/why.ts"
import { nearestNames } from "../../../domain/text/nearest.ts"
import { withSettings } from "../../site/settings/unread.ts"
import type { Services, Site } from "../../site/site.ts"
import { Resolver } from "../resolve/Resolver.ts"

export class NotInContext extends Data.TaggedError("NotInContext")<{
  readonly family: string
  readonly similar: ReadonlyArray<string>
}> {
  readonly code = "not-in-context"
  override get message(): string {
    return `${this.family} is not in the resolve${didYouMean(this.similar)}`
  }
}

export const notInContext = ({ variants, ephemerals }: Context, family: string): NotInContext =>
  new NotInContext({
    family,
    similar: nearestNames(
      family,
      [...variants.map((each) => each.package), ...ephemerals].map(({ name }) => name)
    )
  })

/** It follows the extensions if the context was resolved with them, whatever the setting is here. */
export const resolverFor = (site: Site, context: Context): Effect.Effect<Resolver, InvalidFile, Services> => {
  const solver_extensions = context.provided !== undefined
  const isSame = site.settings.solver_extensions === solver_extensions
  return Resolver.open(isSame ? site : withSettings(site, { solver_extensions }), context)
}

/**
 * Who needs `family` in a solved context, and what rules out each newer version in the repositories as they are
 * now.
 */
export const explainPresence = (
  site: Site,
  context: Context,
  family: string
): Effect.Effect<string, NotInContext | InvalidFile, Services> =>
  Effect.gen(function* () {
    const resolver = yield* resolverFor(site, context)
    const packages = yield* resolver.requirementsOf(context.variants)
    const extended = packages.flatMap(({ extensions }) =>
      extensions ? [...extensions.provides, ...extensions.optional] : []
    )
    if (![...packages, ...context.ephemerals, ...extended].some(({ name }) => name === family))
      return yield* notInContext(context, family)
    return yield* Effect.tap(
      resolver.run(why(resolver.catalog, family, context, packages, context.ephemerals)),
      resolver.checkOrderers
    )
  })
