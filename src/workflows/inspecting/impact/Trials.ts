// Solves requests with and without a supposed change. Cached listings and outlines are used, but no resolve is looked
// up, and nothing is stored.
import * as Effect from "effect/Effect"
import type { ResolveInputs } from "../../../domain/context/context.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { wholeRequest } from "../../../domain/explain/chains.ts"
import { describeReason } from "../../../domain/explain/describe.ts"
import { explain } from "../../../domain/explain/explain.ts"
import { variantRequirements } from "../../../domain/package/package.ts"
import { changesBetween, type EnvironmentImpact, type Members } from "../../../domain/query/impact.ts"
import { type Requirement, textsOf } from "../../../domain/requirement/requirement.ts"
import { type Solved, solve } from "../../../domain/solver/solve.ts"
import { formatRange } from "../../../domain/version/range.ts"
import { CachingReader } from "../../resolving/cache/CachingReader.ts"
import { Resolver } from "../../resolving/resolve/Resolver.ts"
import type { Services, Site } from "../../site/site.ts"
import { amending, type Edit } from "./suppose.ts"

export interface Supposed {
  readonly edits: ReadonlyArray<Edit>
  /** Repositories that go before the search path, and the names that they hold. */
  readonly inFront?: { readonly paths: ReadonlyArray<string>; readonly names: ReadonlyArray<string> }
}

export interface Tried extends Pick<EnvironmentImpact, "outcome" | "changes"> {
  /** Whether the change has a part in it. */
  readonly isAffected: boolean
  /** The number of packages that it resolves to now. */
  readonly size: number
}

type Request = ReadonlyArray<Requirement>

const outcomeOf = (resolver: Resolver) =>
  Effect.tap(resolver.run(solve(resolver.catalog, wholeRequest(resolver.inputs))), () => resolver.checkOrderers)

const membersOf = ({ repositories }: Resolver, { packages, ephemerals }: Solved) =>
  Effect.map(repositories.load(packages, "outline"), (loaded): Members => {
    const members = new Map<string, { version: string; variant: Array<string> }>()
    for (const [i, { name, version, variant }] of packages.entries()) {
      const pkg = loaded[i]
      const requirements = pkg && !(pkg instanceof InvalidFile) ? variantRequirements(pkg, variant) : undefined
      members.set(name, { version: version.text, variant: textsOf(requirements ?? []) })
    }
    for (const { name, range } of ephemerals) members.set(name, { version: formatRange(range), variant: [] })
    return members
  })

export class Trials {
  private constructor(
    /** Each is varied from the last, and so keeps its catalog for as long as that serves any request. */
    public before: Resolver,
    public after: Resolver,
    private readonly changed: ReadonlyArray<string>
  ) {}

  static open(site: Site, inputs: ResolveInputs, { edits, inFront = { paths: [], names: [] } }: Supposed) {
    return Effect.gen(function* () {
      const reader = yield* CachingReader.open(site)
      const paths = [...inFront.paths, ...inputs.paths]
      return new Trials(
        yield* Resolver.open(site, inputs, { reader }),
        yield* Resolver.open(site, { ...inputs, paths }, { reader, amend: amending(edits) }),
        [...new Set([...edits.map(({ name }) => name), ...inFront.names])]
      )
    })
  }

  compare(request: Request): Effect.Effect<Tried, InvalidFile, Services> {
    return Effect.gen(this, function* () {
      this.before = this.before.varied({ request })
      // A search lists a family before it looks at it. One that lists no changed family would go the same way again.
      const watched = this.changed.map((name) => this.before.catalog.family(name))
      for (const family of watched) family.listed = false
      const first = yield* outcomeOf(this.before)
      // An orderer may rank variants by what it has learnt of a family in an earlier search.
      const hasOrderers = this.before.inputs.orderers.length > 0
      const isAffected = watched.some(({ listed, preference }) => listed || (hasOrderers && preference !== undefined))
      if (isAffected) this.after = this.after.varied({ request })
      const second = isAffected ? yield* outcomeOf(this.after) : first
      const tried = { isAffected, size: first._tag === "Solved" ? first.packages.length : 0, changes: [] }
      if (first._tag !== "Solved") return { ...tried, outcome: second._tag === "Solved" ? "mended" : "failing" }
      if (second._tag !== "Solved") return { ...tried, outcome: "broken" }
      const changes = isAffected
        ? changesBetween(yield* membersOf(this.before, first), yield* membersOf(this.after, second))
        : []
      return { ...tried, outcome: changes.length > 0 ? "changed" : "same", changes }
    })
  }

  /** Why a request fails, in the words that a launch would give. */
  whyNot(request: Request, when: "before" | "after" = "after"): Effect.Effect<string | null, InvalidFile, Services> {
    return Effect.gen(this, function* () {
      // The words depend on all that a catalog holds. Naming the filters gives a new one.
      const resolver = this[when].varied({ request, filters: this[when].inputs.filters })
      const outcome = yield* outcomeOf(resolver)
      if (outcome._tag === "Solved") return null
      if (outcome._tag === "Unreadable") return outcome.fault.message
      return describeReason(yield* resolver.run(explain(resolver.catalog, resolver.inputs, outcome)))
    })
  }
}
