import * as Bits from "../collections/bits.ts"
import { listed } from "../text/words.ts"
import { nameCandidates } from "./candidateNames.ts"
import type { Family, Need } from "./family.ts"
import type { Question } from "./questions.ts"
import type { SearchFamily } from "./searchState.ts"

export class Progress {
  choices = 0
  deadEnds = 0
  /** Runs that the prover showed to hold no answer. */
  skippedRuns = 0
  proverConflicts = 0
  usedProver = false

  include(other: Progress): void {
    this.choices += other.choices
    this.deadEnds += other.deadEnds
    this.skippedRuns += other.skippedRuns
    this.proverConflicts += other.proverConflicts
    this.usedProver ||= other.usedProver
  }
}

const nameOf = ({ family }: SearchFamily, bits: Bits.Bits): string => nameCandidates(family, family.candidatesIn(bits))

const leftIn = (slot: SearchFamily): string =>
  slot.size > 0 ? `leaving ${nameOf(slot, slot.live ?? [])}` : "leaving nothing"

/** The search as lines of text. Level 1 has its choices, level 2 adds spreading, and level 3 pruning. */
export class Trace {
  private readonly lines: Array<string> = []

  constructor(
    private readonly level: number,
    /** Whether to show reading too, which does not move the search. */
    private readonly passive: boolean
  ) {}

  take(): Array<string> {
    return this.lines.splice(0)
  }

  note(text: string): void {
    this.lines.push(text)
  }

  asked(question: Question): void {
    if (!this.passive || question._tag !== "Read") return
    const families = [...new Set(question.wanted.map(({ name }) => name))]
    this.note(
      `read ${question.wanted.length} of the versions of ${this.level > 1 || families.length < 6 ? listed(families) : `${families.length} families`}`
    )
  }

  chose(slot: SearchFamily, run: Bits.Bits): void {
    this.note(`try ${nameOf(slot, run)}, ${Bits.count(run)} of ${slot.size} candidates`)
  }

  skipped(slot: SearchFamily, run: Bits.Bits): void {
    this.note(`skip ${nameOf(slot, run)}, which holds no answer`)
  }

  deadEnd(family: Family, backTo: SearchFamily | undefined): void {
    this.note(`dead end: nothing is left of ${family.name}${backTo ? `; back to ${backTo.family.name}` : ""}`)
  }

  opened(slot: SearchFamily): void {
    if (this.level >= 2) this.note(`  add ${nameOf(slot, slot.live ?? [])}`)
  }

  narrowed(slot: SearchFamily, source: SearchFamily | undefined, needs: ReadonlyArray<Need>): void {
    if (this.level < 2) return
    this.note(
      `  ${source?.family.name} demands ${needs.map((need) => need.requirement.text).join(" or ")}, ${leftIn(slot)}`
    )
  }

  pruned(slot: SearchFamily, dropped: Bits.Bits, need: Need): void {
    if (this.level >= 3) this.note(`    drop ${nameOf(slot, dropped)} for ${need.requirement.text}, ${leftIn(slot)}`)
  }
}
