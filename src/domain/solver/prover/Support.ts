// What the prover must know of providers: a stand-in needs one, and one is present only if the request leads to it.
//
// Without providers a model may hold packages that nothing requires, as leaving them out does no harm. With them it
// would: so each family on a way to a provider needs a package that requires it. Families that only require each other
// meet that too, and such a ring is ruled out when a model shows it.
import * as Bits from "../../collections/bits.ts"
import { groupBy } from "../../collections/groupBy.ts"
import type { Family, Need, Use } from "../family.ts"
import type { Asking } from "../questions.ts"
import type { Encoding } from "./Encoding.ts"
import type { Clause, Literal, Prover } from "./Prover.ts"

/** That `family` is one of `candidates` only if one of `supporters` is present. */
export interface SupportClause extends Clause {
  readonly family: Family
  readonly candidates: Bits.Bits
  readonly supporters: ReadonlyMap<Family, Bits.Bits>
}

const bringsIn = ({ need, source }: Use): boolean => need.positive && !need.provides && need.target !== source

/** `families`, and all from which requirements lead to one of them. */
export const leadingTo = (families: Iterable<Family>, usesOn: ReadonlyMap<Family, ReadonlyArray<Use>>): Set<Family> => {
  const found = new Set(families)
  for (const family of found) for (const use of usesOn.get(family) ?? []) if (bringsIn(use)) found.add(use.source)
  return found
}

export class Support {
  /** It grows as rings are found. */
  readonly clauses: Array<SupportClause> = []
  private readonly usesOn: ReadonlyMap<Family, ReadonlyArray<Use>>
  private readonly requested: ReadonlyArray<Family>
  private readonly onTheWay: ReadonlyArray<Family>

  constructor(
    private readonly encoding: Encoding,
    request: ReadonlyArray<Need>,
    uses: ReadonlyArray<Use>
  ) {
    const providing = uses.filter(({ need }) => need.provides)
    this.usesOn = groupBy(providing.length > 0 ? uses : [], ({ need }) => need.target)
    this.requested = request.filter(({ positive }) => positive).map(({ target }) => target)
    const providers = providing.map(({ source }) => source)
    this.onTheWay = [...leadingTo(providers, this.usesOn)].filter((family) => !this.requested.includes(family))
    for (const family of new Set([...request, ...uses.map(({ need }) => need)].map(({ target }) => target))) {
      for (const bit of Bits.members(family.standIns)) {
        const own = providing.filter(({ need }) => need.target === family && Bits.has(need.allowedCandidates, bit))
        this.add(family, Bits.run(bit, bit + 1), own)
      }
    }
    for (const family of this.onTheWay) this.requireFromOutside([family])
  }

  /** As the prover's own question, but of models in which the request leads to each provider. */
  *satisfiable(prover: Prover<Clause>, assumption?: Literal): Asking<boolean> {
    while (yield* prover.satisfiable(assumption)) {
      const ring = this.onTheWay.length > 0 ? this.unrequiredIn(prover) : []
      if (ring.length === 0) return true
      for (const clause of this.requireFromOutside(ring)) prover.add(clause)
      yield { _tag: "Pause" }
    }
    return false
  }

  private unrequiredIn(prover: Prover<Clause>): Array<Family> {
    const chosenIn = (family: Family) => family.candidates[prover.valueOf(this.encoding.among(family, []).variable)]
    const reached = new Set(this.requested)
    for (const family of reached)
      for (const { positive, target } of chosenIn(family)?.needs ?? []) if (positive) reached.add(target)
    return this.onTheWay.filter((family) => !reached.has(family) && chosenIn(family)?.entry.isStandIn === false)
  }

  private requireFromOutside(families: ReadonlyArray<Family>): Array<SupportClause> {
    const entering = families
      .flatMap((family) => this.usesOn.get(family) ?? [])
      .filter((use) => bringsIn(use) && !families.includes(use.source))
    return families.map((family) =>
      this.add(family, Bits.without(Bits.run(0, family.candidates.length), family.standIns), entering)
    )
  }

  private add(family: Family, candidates: Bits.Bits, uses: ReadonlyArray<Use>): SupportClause {
    const supporters = new Map<Family, Bits.Bits>()
    for (const { source, carriers } of uses) supporters.set(source, Bits.either(supporters.get(source) ?? [], carriers))
    const literals = [
      this.encoding.noneOf(family, candidates),
      ...[...supporters].map(([source, bits]) => this.encoding.among(source, bits))
    ]
    const clause = { family, candidates, supporters, literals, needsChecking: true }
    this.clauses.push(clause)
    return clause
  }
}
