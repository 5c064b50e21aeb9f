// Translates packages into the prover's terms: a variable for each family, and a clause for each use of a requirement.
//
// Every answer of the search satisfies the clauses, so when the prover finds no model there is no answer. The reverse
// need not hold, as a version that is unread or broken looks usable here.
import * as Bits from "../../collections/bits.ts"
import type { Rule } from "../../package/filter.ts"
import { compareText } from "../../text/words.ts"
import type { Family, ListedVersion, Need } from "../family.ts"
import { allValues, type Clause, type Literal, type Variable } from "./Prover.ts"

/**
 * A family's values are its candidates, then `others`. Those carry no requirements, so what is unread or broken can
 * only make the prover hopeful. An ephemeral's values are the stretches that start at each of its `cuts`.
 */
interface FamilyVariable extends Variable {
  readonly candidates: number
  readonly others: ReadonlyArray<ListedVersion>
  readonly cuts: ReadonlyArray<string>
}

/** Says a catalog's contents as clauses. It is valid until more of the catalog is read. */
export class Encoding {
  private readonly variables = new Map<Family, FamilyVariable>()
  private readonly literals = new Map<Need, Literal>()

  /** `needs` must hold every range bound that a clause will use on an ephemeral. */
  constructor(private readonly needs: ReadonlyArray<Need>) {}

  /** False for a family of which nothing is known, so that no requirement on it can be ruled out. */
  knows({ ephemeral, listed, listingFault }: Family): boolean {
    return ephemeral || (listed && !listingFault)
  }

  /** That the need is met. */
  literalOf(need: Need): Literal {
    let literal = this.literals.get(need)
    if (!literal) {
      const variable = this.variableOf(need.target)
      const values = need.target.ephemeral ? [] : Bits.without(need.allowedCandidates, need.target.barred)
      variable.others.forEach(({ place }, i) => {
        if (Bits.has(need.allowedEntries, place)) Bits.add(values, variable.candidates + i)
      })
      variable.cuts.forEach((cut, i) => {
        if (need.requirement.range.some(({ from, to }) => from.key <= cut && cut < to.key)) Bits.add(values, i)
      })
      if (!need.positive) Bits.add(values, variable.absent)
      literal = { variable, values }
      this.literals.set(need, literal)
    }
    return literal
  }

  /** That the family is one of these candidates. */
  among(family: Family, candidates: Bits.Bits): Literal {
    return { variable: this.variableOf(family), values: candidates }
  }

  /** That the family is none of these candidates. */
  noneOf(family: Family, candidates: Bits.Bits): Literal {
    const variable = this.variableOf(family)
    return { variable, values: Bits.without(allValues(variable), candidates) }
  }

  /** That each of `carriers` has the need. */
  requires(source: Family, carriers: Bits.Bits, need: Need): Clause["literals"] {
    const variable = this.variableOf(source)
    const values = Bits.without(allValues(variable), carriers)
    if (need.target !== source) return [{ variable, values }, this.literalOf(need)]
    // As in the search, a package does not conflict with itself.
    return [{ variable, values: Bits.either(values, need.positive ? this.literalOf(need).values : carriers) }]
  }

  /** For each family so far and each rule that hides some of it: that none of those versions is taken. */
  hidden(): Array<Clause & { readonly family: Family; readonly rule: Rule }> {
    return [...this.variables].flatMap(([family, variable]) =>
      [...new Set(variable.others.flatMap(({ hiddenBy }) => hiddenBy ?? []))].map((rule) => {
        const hidden: Array<number> = []
        for (const [i, entry] of variable.others.entries())
          if (entry.hiddenBy === rule) Bits.add(hidden, variable.candidates + i)
        return { family, rule, literals: [{ variable, values: Bits.without(allValues(variable), hidden) }] }
      })
    )
  }

  private variableOf(family: Family): FamilyVariable {
    let variable = this.variables.get(family)
    if (!variable) {
      const others = family.entries.filter(({ state }) => state !== "usable" && state !== "absent")
      const spans = family.ephemeral
        ? this.needs.flatMap((need) => (need.target === family ? need.requirement.range : []))
        : []
      const cuts = [...new Set(spans.flatMap(({ from, to }) => [from.key, to.key]))].sort(compareText)
      const candidates = family.candidates.length
      variable = { id: this.variables.size, absent: candidates + others.length + cuts.length, candidates, others, cuts }
      this.variables.set(family, variable)
    }
    return variable
  }
}
