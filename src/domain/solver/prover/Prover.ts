// A conflict-learning prover over variables with many values. It says whether clauses can all hold, and if not which
// of them the proof used. It knows nothing of packages or of the search.
//
// It is the usual CDCL loop with two watched literals, except that a variable has a shrinking domain in place of a truth
// value: a literal is false once it shares no value with the domain, and true once it covers it. Learnt clauses follow
// from the given ones alone, never from an assumption, so they serve every later question.
import * as Bits from "../../collections/bits.ts"
import type { Asking } from "../questions.ts"

/** Its values are 0 to `absent`. The last means that the family is left out. */
export interface Variable {
  readonly id: number
  readonly absent: number
}

/** That the variable takes one of these values. */
export interface Literal {
  readonly variable: Variable
  readonly values: Bits.Bits
}

/** That one of the literals holds. They are on distinct variables. */
export interface Clause {
  readonly literals: ReadonlyArray<Literal>
  /** Set if more than one of them may rule out `absent`, or if it has several and is added after the first question. */
  readonly needsChecking?: boolean
}

interface Watched<C> {
  /** The first two are watched. */
  readonly literals: Array<Literal>
  readonly given: C | undefined
  /** What a learnt clause follows from. */
  readonly antecedents: ReadonlyArray<Watched<C>>
}

interface State<C> {
  readonly variable: Variable
  domain: Bits.Bits
  /** Whether it must be present and still has a choice. */
  open: boolean
  lastChange: Change<C> | undefined
  watchers: Array<Watched<C>>
  activity: number
  /** Its value in the last model. */
  value: number
}

interface Change<C> {
  readonly state: State<C>
  readonly before: Bits.Bits
  readonly earlier: Change<C> | undefined
  readonly position: number
  readonly level: number
  /** Undefined for a decision. */
  readonly reason: Watched<C> | undefined
}

const CONFLICTS_PER_PAUSE = 128
const ACTIVITY_GROWTH = 1.05
const NONE: ReadonlyArray<never> = []

export const allValues = ({ absent }: Variable): Bits.Bits => Bits.run(0, absent + 1)

export class Prover<C extends Clause> {
  conflicts = 0
  private readonly byId: Array<State<C> | undefined> = []
  private readonly states: Array<State<C>> = []
  private readonly trail: Array<Change<C>> = []
  private readonly toCheck: Array<Watched<C>> = []
  private propagated = 0
  private level = 0
  private bump = 1
  private hasModel = false
  /** The empty clause, once it has been derived. */
  private refutation: Watched<C> | undefined = undefined

  constructor(clauses: ReadonlyArray<C>) {
    for (const clause of clauses) this.add(clause)
  }

  /** Holds from now on. */
  add(given: C): void {
    const clause = { literals: [...given.literals], given, antecedents: NONE }
    for (const { variable } of clause.literals) this.introduce(variable)
    this.hasModel &&= clause.literals.some((literal) => this.modelHas(literal))
    this.backjump(0)
    if (given.needsChecking) this.toCheck.push(clause)
    if (clause.literals.length > 1) this.watch(clause)
    else if (this.isFalse(clause.literals[0] as Literal)) this.refutation ??= this.analyse(clause)
    else this.narrow(clause.literals[0] as Literal, clause)
  }

  /** Whether the clauses can all hold, together with `assumption`. */
  *satisfiable(assumption?: Literal): Asking<boolean> {
    if (this.hasModel && (!assumption || this.modelHas(assumption))) return true
    this.backjump(0)
    while (!this.refutation) {
      const conflict = this.propagate()
      if (conflict) {
        this.learn(this.analyse(conflict))
        if (++this.conflicts % CONFLICTS_PER_PAUSE === 0) yield { _tag: "Pause" }
        continue
      }
      if (assumption && this.isFalse(assumption)) return false
      const decision = assumption && !this.isTrue(assumption) ? assumption : this.nextDecision()
      const unmet = decision ? undefined : this.toCheck.find((clause) => !this.holdsAtRest(clause))
      const next = decision ?? unmet?.literals.find((literal) => !this.isFalse(literal))
      if (next) {
        this.level++
        this.narrow(next, undefined)
      } else if (unmet) this.learn(this.analyse(unmet))
      else return this.keepModel()
    }
    return false
  }

  /** The given clauses that the proof used, once they have been found unsatisfiable. */
  core(): Set<C> {
    const seen = new Set(this.refutation ? [this.refutation] : [])
    for (const clause of seen) for (const antecedent of clause.antecedents) seen.add(antecedent)
    return new Set([...seen].flatMap(({ given }) => given ?? []))
  }

  /** Its value in the last model. */
  valueOf(variable: Variable): number {
    return this.byId[variable.id]?.value ?? variable.absent
  }

  private holdsAtRest({ literals }: Watched<C>): boolean {
    return literals.some((literal) => Bits.has(literal.values, restingValue(this.stateOf(literal))))
  }

  private introduce(variable: Variable): void {
    while (this.byId.length <= variable.id) this.byId.push(undefined)
    if (this.byId[variable.id]) return
    const domain = allValues(variable)
    const state = {
      variable,
      domain,
      open: false,
      lastChange: undefined,
      watchers: [],
      activity: 0,
      value: variable.absent
    }
    this.byId[variable.id] = state
    this.states.push(state)
  }

  private stateOf({ variable }: Literal): State<C> {
    return this.byId[variable.id] as State<C>
  }

  private isFalse(literal: Literal): boolean {
    return !Bits.overlap(this.stateOf(literal).domain, literal.values)
  }

  private isTrue(literal: Literal): boolean {
    return Bits.isSubset(this.stateOf(literal).domain, literal.values)
  }

  private modelHas(literal: Literal): boolean {
    return Bits.has(literal.values, this.stateOf(literal).value)
  }

  private watch(clause: Watched<C>): void {
    this.stateOf(clause.literals[0] as Literal).watchers.push(clause)
    this.stateOf(clause.literals[1] as Literal).watchers.push(clause)
  }

  private narrow(literal: Literal, reason: Watched<C> | undefined): void {
    if (this.isTrue(literal)) return
    const state = this.stateOf(literal)
    const { domain: before, lastChange: earlier } = state
    state.lastChange = { state, before, earlier, position: this.trail.length, level: this.level, reason }
    this.trail.push(state.lastChange)
    setDomain(state, Bits.both(before, literal.values))
  }

  private backjump(level: number): void {
    for (let change = this.trail.at(-1); change && change.level > level; change = this.trail.at(-1)) {
      this.trail.pop()
      change.state.lastChange = change.earlier
      setDomain(change.state, change.before)
    }
    this.propagated = Math.min(this.propagated, this.trail.length)
    this.level = level
  }

  private propagate(): Watched<C> | undefined {
    while (this.propagated < this.trail.length) {
      const change = this.trail[this.propagated++] as Change<C>
      // A later change to the same variable is further along the trail, and one visit then does for both.
      const conflict = change === change.state.lastChange ? this.visitWatchers(change.state) : undefined
      if (conflict) return conflict
    }
    return undefined
  }

  private visitWatchers(state: State<C>): Watched<C> | undefined {
    const { watchers, domain, variable } = state
    let conflict: Watched<C> | undefined
    let kept = 0
    for (const clause of watchers) {
      const { literals } = clause
      const own = (literals[0] as Literal).variable === variable ? 0 : 1
      const literal = literals[own] as Literal
      // What holds before any decision holds for good, and need not be looked at again.
      if (this.level === 0 && Bits.isSubset(domain, literal.values)) continue
      if (!conflict && !Bits.overlap(domain, literal.values)) {
        if (literals.length > 2 && this.moveWatch(clause, own)) continue
        const other = literals[1 - own] as Literal
        if (this.isFalse(other)) conflict = clause
        else this.narrow(other, clause)
      }
      watchers[kept++] = clause
    }
    watchers.length = kept
    return conflict
  }

  private moveWatch(clause: Watched<C>, own: number): boolean {
    const { literals } = clause
    for (let i = 2; i < literals.length; i++) {
      const literal = literals[i] as Literal
      if (this.isFalse(literal)) continue
      literals[i] = literals[own] as Literal
      literals[own] = literal
      this.stateOf(literal).watchers.push(clause)
      return true
    }
    return false
  }

  /** The change that made a false literal false; undefined if it has no values. */
  private falsifiedBy(literal: Literal): Change<C> | undefined {
    let change = this.stateOf(literal).lastChange
    while (change && !Bits.overlap(change.before, literal.values)) change = change.earlier
    return change
  }

  /**
   * Resolves a false clause with the reasons for its literals, latest first, until one literal is left from the last
   * decision's level, or none at all. That one comes first in the result, and the next latest second.
   */
  private analyse(conflict: Watched<C>): Watched<C> {
    const pending = new Map<Variable, { literal: Literal; change: Change<C> }>()
    const include = ({ variable, values }: Literal) => {
      const earlier = pending.get(variable)?.literal.values
      const literal = { variable, values: earlier ? Bits.either(earlier, values) : values }
      const change = this.falsifiedBy(literal)
      if (change) pending.set(variable, { literal, change })
    }
    const antecedents = [conflict]
    conflict.literals.forEach(include)
    for (;;) {
      const byTime = [...pending.values()].sort((a, b) => b.change.position - a.change.position)
      const [latest, next] = byTime
      const reason = latest?.change.reason
      if (!latest || !reason || latest.change.level > (next?.change.level ?? 0)) {
        return { literals: byTime.map(({ literal }) => literal), given: undefined, antecedents }
      }
      const { variable, values } = latest.literal
      latest.change.state.activity += this.bump
      antecedents.push(reason)
      pending.delete(variable)
      for (const literal of reason.literals) {
        include(literal.variable === variable ? { variable, values: Bits.both(values, literal.values) } : literal)
      }
    }
  }

  private learn(clause: Watched<C>): void {
    const [asserted, next] = clause.literals
    if (!asserted) {
      this.refutation = clause
      return
    }
    for (const literal of clause.literals) this.stateOf(literal).activity += this.bump
    this.bump *= ACTIVITY_GROWTH
    if (this.bump > 1e100) {
      for (const state of this.states) state.activity /= this.bump
      this.bump = 1
    }
    this.backjump((next && this.falsifiedBy(next)?.level) ?? 0)
    if (next) this.watch(clause)
    this.narrow(asserted, clause)
  }

  /** The needed family that was most in recent conflicts takes its last value, or else its newest. */
  private nextDecision(): Literal | undefined {
    let best: State<C> | undefined
    for (const state of this.states) if (state.open && (!best || state.activity > best.activity)) best = state
    if (!best) return undefined
    const value = Bits.has(best.domain, best.value) ? best.value : Bits.first(best.domain)
    return { variable: best.variable, values: Bits.run(value, value + 1) }
  }

  /** With no decision left, leaving out every family that is not needed satisfies all clauses. */
  private keepModel(): true {
    for (const state of this.states) state.value = restingValue(state)
    this.hasModel = true
    return true
  }
}

const restingValue = <C>({ domain, variable }: State<C>): number =>
  Bits.has(domain, variable.absent) ? variable.absent : Bits.first(domain)

const setDomain = <C>(state: State<C>, domain: Bits.Bits): void => {
  state.domain = domain
  state.open = !Bits.has(domain, state.variable.absent) && Bits.count(domain) > 1
}
