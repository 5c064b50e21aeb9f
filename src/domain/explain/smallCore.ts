// Cuts the proof of a failure down to a few statements that still prove it: a core.
//
// A statement is dropped or weakened only after the prover has refuted what is left. So the work can stop at any step
// with a true explanation. Its budget counts clauses and not time, so the same failure always reads the same.
import * as Bits from "../collections/bits.ts"
import type { Rule } from "../package/filter.ts"
import { makeRequirement, type Requirement } from "../requirement/requirement.ts"
import type { Catalog } from "../solver/catalog.ts"
import type { Family, Need, Use } from "../solver/family.ts"
import { Encoding } from "../solver/prover/Encoding.ts"
import { type Clause, Prover } from "../solver/prover/Prover.ts"
import { reachableUses } from "../solver/prover/reach.ts"
import { Support, type SupportClause } from "../solver/prover/Support.ts"
import type { Asking } from "../solver/questions.ts"
import { intersection, type Span, union } from "../version/range.ts"

export type Requires = Clause & {
  readonly _tag: "Requires"
  readonly source: Family
  readonly uses: ReadonlyArray<Use>
  readonly need: Need
}

export type Statement =
  | Requires
  | (Clause & { readonly _tag: "Request"; readonly position: number; readonly need: Need })
  | (Clause & { readonly _tag: "Hidden"; readonly family: Family; readonly rule: Rule })
  | (SupportClause & { readonly _tag: "Support" })

type Statements = ReadonlyArray<Statement>

// In clauses given to the prover. Past it a proof is left longer than it need be, which only a huge one reaches.
const EFFORT = 600_000
const EFFORT_OF_A_CONFLICT = 50

export const carriersOf = ({ uses }: Pick<Requires, "uses">): Bits.Bits =>
  uses.reduce<Bits.Bits>((bits, use) => Bits.either(bits, use.carriers), [])

/** Statements that would be told in one breath: all that one family says of another. */
const topicOf = (statement: Statement): unknown =>
  statement._tag === "Requires" ? statement.source.outgoing.get(statement.need.target) : statement

/** A requirement that holds wherever either does. */
const weakest = (a: Requirement, b: Requirement): Requirement | undefined => {
  if (a.kind === "needs" && b.kind === "needs") return makeRequirement(a.name, "needs", union([a.range, b.range]))
  return a.kind === b.kind ? makeRequirement(a.name, a.kind, intersection(a.range, b.range)) : undefined
}

class Shortener {
  private effort = 0

  constructor(
    private readonly catalog: Catalog,
    private readonly encoding: Encoding
  ) {}

  requires(uses: ReadonlyArray<Use>, need: Need): Requires {
    const { source } = uses[0] as Use
    return {
      _tag: "Requires",
      source,
      uses,
      need,
      literals: this.encoding.requires(source, carriersOf({ uses }), need)
    }
  }

  /** Those of `statements` that a proof of failure uses; undefined if they can all hold. */
  *refute(statements: Statements): Asking<Statements | undefined> {
    const prover = new Prover(statements)
    const satisfiable = yield* prover.satisfiable()
    this.effort += statements.length + prover.conflicts * EFFORT_OF_A_CONFLICT
    if (satisfiable) return undefined
    const core = prover.core()
    return statements.filter((statement) => core.has(statement))
  }

  /** Drops each unit that the proof can do without, the last first. */
  *minimise(statements: Statements, proof: Statements, unitOf: (statement: Statement) => unknown): Asking<Statements> {
    const unitsIn = (some: Statements) => new Set(some.map(unitOf))
    const within = (all: Statements, units: Set<unknown>) => all.filter((statement) => units.has(unitOf(statement)))
    let kept = within(statements, unitsIn(proof))
    for (const unit of [...unitsIn(kept)].reverse()) {
      if (this.effort > EFFORT) break
      const others = kept.filter((statement) => unitOf(statement) !== unit)
      const core = others.length < kept.length ? yield* this.refute(others) : undefined
      if (core) kept = within(others, unitsIn(core))
    }
    return kept
  }

  /** Joins statements of one topic wherever the weaker one that says both still proves the failure. */
  *generalise(statements: Statements): Asking<Statements> {
    let kept = statements
    const groupsByTopic = new Map<unknown, Array<Requires>>()
    for (const statement of statements) {
      if (statement._tag !== "Requires" || statement.need.provides) continue
      const groups = groupsByTopic.get(topicOf(statement)) ?? []
      let joined: Requires | undefined
      for (const [i, group] of groups.entries()) {
        const requirement = weakest(group.need.requirement, statement.need.requirement)
        const attempt = requirement && (yield* this.replace(kept, [group, statement], requirement))
        if (!attempt) continue
        ;[joined, kept] = attempt
        groups[i] = joined
        break
      }
      groupsByTopic.set(topicOf(statement), joined ? groups : [...groups, statement])
    }
    // A union of many ranges is hard to read, so one range from its first bound to its last is tried.
    for (const group of [...groupsByTopic.values()].flat()) {
      const { name, kind, range } = group.need.requirement
      if (kind !== "needs" || group.uses.length < 2 || range.length < 3) continue
      const hull = [{ from: (range[0] as Span).from, to: (range.at(-1) as Span).to }]
      kept = (yield* this.replace(kept, [group], makeRequirement(name, kind, hull)))?.[1] ?? kept
    }
    return kept
  }

  private *replace(
    all: Statements,
    old: ReadonlyArray<Requires>,
    requirement: Requirement
  ): Asking<[Requires, Statements] | undefined> {
    if (this.effort > 2 * EFFORT) return undefined
    const joined = this.requires(
      old.flatMap(({ uses }) => uses),
      this.catalog.need(requirement)
    )
    const replaced = all
      .map((each) => (each === old[0] ? joined : each))
      .filter((each) => !old.includes(each as Requires))
    return (yield* this.refute(replaced)) && [joined, replaced]
  }
}

/** Works from what the failed solve has read, and reads no definition. */
export function* smallCore(catalog: Catalog, request: ReadonlyArray<Need>): Asking<Statements> {
  const layers = yield* reachableUses(catalog, request, false)
  const encoding = new Encoding([...request, ...layers.flat().map(({ need }) => need)])
  const shortener = new Shortener(catalog, encoding)
  const requests = request.flatMap(
    (need, position): Statements =>
      encoding.knows(need.target) ? [{ _tag: "Request", position, need, literals: [encoding.literalOf(need)] }] : []
  )
  const requires = layers.map((uses) =>
    uses.filter(({ need }) => encoding.knows(need.target)).map((use) => shortener.requires([use], use.need))
  )
  const support = new Support(encoding, request, layers.flat())
  const hidden = encoding.hidden().map((clause): Statement => ({ _tag: "Hidden", ...clause }))
  // This finds the rings that the proof has to rule out.
  if (support.clauses.length > 0)
    yield* support.satisfiable(new Prover<Clause>([...requests, ...hidden, ...requires.flat(), ...support.clauses]))
  const supports = support.clauses.map((clause): Statement => ({ _tag: "Support", ...clause }))
  // A proof that stays near the request is the easiest to follow.
  for (let depth = 0; ; depth += 1 + (depth >> 2)) {
    const statements = [...requests, ...hidden, ...requires.slice(0, depth).flat(), ...supports]
    const proof = yield* shortener.refute(statements)
    if (proof) {
      const topics = yield* shortener.minimise(statements, proof, topicOf)
      const core = (yield* shortener.refute(topics)) as Statements
      return yield* shortener.generalise(yield* shortener.minimise(core, core, (statement) => statement))
    }
    // Only two requests that contradict each other on a family that cannot be listed come this far.
    if (depth >= layers.length) return []
  }
}
