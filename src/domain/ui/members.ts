// The rows of a resolve: what is in it, what brought each in, and what keeps it from the newest version.
import { groupBy } from "../collections/groupBy.ts"
import { type Context, isLocal } from "../context/context.ts"
import { chainFinder, requestFacts } from "../explain/chains.ts"
import { variantRequirements } from "../package/package.ts"
import { allows, type Requirement, textsOf } from "../requirement/requirement.ts"
import { optionalMetIn, providedBy, wantedName } from "../solver/provided.ts"
import type { Chosen } from "../solver/solve.ts"
import { formatRange } from "../version/range.ts"
import type { Version } from "../version/version.ts"
import type { Member } from "./replies.ts"

const BARE = { variant: [], root: null, isLocal: false } as const

/** Those nearest to the request come first, since a dependency's variant often only follows from them. */
const limitsByFamily = (context: Context, packages: ReadonlyArray<Chosen>) =>
  groupBy(
    [
      ...requestFacts(context).map(({ parsed, implicit }) => ({
        requirement: parsed,
        holder: implicit ? "an implicit request" : "the request"
      })),
      ...packages
        .toReversed()
        .flatMap((each) => each.requires.map((requirement) => ({ requirement, holder: wantedName(each) })))
    ],
    ({ requirement }) => requirement.name
  )

/** `packages` are the context's variants with their requirements. `newest` has the families with a later version. */
export const membersOf = (
  context: Context,
  packages: ReadonlyArray<Chosen>,
  newest: ReadonlyMap<string, Version>,
  localRepository: string
): Array<Member> => {
  const chainTo = chainFinder(context, packages)
  const limits = limitsByFamily(context, packages)
  const optionalOf = optionalMetIn({ packages, ephemerals: context.ephemerals })
  const arrival = (name: string): Pick<Member, "role" | "through"> => {
    const chain = chainTo(name)
    if (chain?.hops.length === 0) return { role: chain.request.implicit ? "implicit" : "requested", through: [] }
    const isRequired = limits.get(name)?.some(({ requirement }) => requirement.kind === "needs")
    const holders = () => packages.filter((each) => optionalOf(each).some((wanted) => wanted.name === name))
    const through = chain?.hops.map((hop) => hop.package) ?? holders().slice(0, 1).map(wantedName)
    return { role: isRequired ? "required" : "optional", through }
  }
  const heldBack = (name: string): Member["newest"] => {
    const version = newest.get(name)
    if (!version) return undefined
    const against = (limits.get(name) ?? []).filter(({ requirement }) => !allows(requirement, version))
    return {
      version: version.text,
      limits: against.map(({ requirement, holder }) => `${requirement.text} from ${holder}`)
    }
  }
  const ranged = ({ name, range }: Requirement) => ({ ...BARE, name, version: formatRange(range) })
  return [
    ...context.variants.map((variant): Member => {
      const { name, version } = variant.package
      return {
        name,
        version: version.text,
        kind: "package",
        variant: textsOf(variantRequirements(variant.package, variant.index) ?? []),
        root: variant.root,
        isLocal: isLocal(variant, localRepository),
        ...arrival(name),
        newest: heldBack(name)
      }
    }),
    ...providedBy(packages).map(
      ({ name, version, by }): Member => ({
        ...BARE,
        name,
        version: version.text,
        kind: "provided",
        role: "provided",
        through: by.map(wantedName)
      })
    ),
    ...context.ephemerals.map((each): Member => ({ ...ranged(each), kind: "ephemeral", ...arrival(each.name) })),
    ...packages.flatMap((holder) =>
      (holder.extensions?.optional ?? [])
        .filter((wanted) => !optionalOf(holder).includes(wanted))
        .map(
          (wanted): Member => ({ ...ranged(wanted), kind: "left-out", role: "optional", through: [wantedName(holder)] })
        )
    )
  ]
}
