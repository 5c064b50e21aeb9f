import type * as Bits from "../../collections/bits.ts"
import type { Catalog } from "../catalog.ts"
import type { Family, Need } from "../family.ts"
import type { Asking } from "../questions.ts"
import { Encoding } from "./Encoding.ts"
import { type Clause, type Literal, Prover } from "./Prover.ts"
import { reachableUses } from "./reach.ts"
import { Support } from "./Support.ts"

/** Tells the search whether a run holds any answer. It never narrows a slot, since that would change which answer. */
export class Oracle {
  private constructor(
    private readonly encoding: Encoding,
    private readonly support: Support,
    readonly prover: Prover<Clause>
  ) {}

  /** Reads all that the request can reach. */
  static *open(catalog: Catalog, request: ReadonlyArray<Need>): Asking<Oracle> {
    const uses = (yield* reachableUses(catalog, request, true)).flat()
    const encoding = new Encoding([...request, ...uses.map(({ need }) => need)])
    const clauses = [
      ...request
        .filter(({ target }) => encoding.knows(target))
        .map((need) => ({ literals: [encoding.literalOf(need)] })),
      ...uses
        .filter(({ need }) => encoding.knows(need.target))
        .map(({ source, carriers, need }) => ({ literals: encoding.requires(source, carriers, need) }))
    ]
    const support = new Support(encoding, request, uses)
    return new Oracle(encoding, support, new Prover([...clauses, ...support.clauses, ...encoding.hidden()]))
  }

  satisfiable(assumption?: Literal): Asking<boolean> {
    return this.support.satisfiable(this.prover, assumption)
  }

  /** A run that is admitted is taken for good: the search will find its answer there, and never come back. */
  *admits(family: Family, run: Bits.Bits): Asking<boolean> {
    const literal = this.encoding.among(family, run)
    const admitted = yield* this.satisfiable(literal)
    if (admitted) this.prover.add({ literals: [literal] })
    return admitted
  }
}
