// Decides whether any resolve can hold one variant.
//
// A request can name every package of an answer exactly, and so steer past what would stop a looser one: an unreadable
// version, or a cycle that other versions avoid. So those do not end the search here. It goes on without them.
import * as Bits from "../collections/bits.ts"
import type { InvalidFile } from "../errors/errors.ts"
import { explain } from "../explain/explain.ts"
import type { Offering } from "../explain/providers.ts"
import type { Conflict, Reason } from "../explain/reason.ts"
import type { Rule } from "../package/filter.ts"
import { makeRequirement, qualifiedName, type Requirement } from "../requirement/requirement.ts"
import type { Catalog } from "../solver/catalog.ts"
import type { Candidate, Family, ListedVersion } from "../solver/family.ts"
import type { Asking, Wanted } from "../solver/questions.ts"
import { type Chosen, type Solved, solve, type Unsolved } from "../solver/solve.ts"
import { ANY, exactly } from "../version/range.ts"
import { nextOfferings, providerFamilies } from "./companions.ts"
import type { CheckReason, UnreadableFile } from "./report.ts"

export interface Subject extends Wanted {
  readonly variant: number | null
}

export type Verdict = Solved | { readonly _tag: "Broken"; readonly reason: CheckReason }

const UNREADABLE: Rule = { text: "unreadable", dated: false, oneFamily: true, matches: () => false }

export const requestFor = ({ name, version }: Wanted): Requirement => makeRequirement(name, "needs", exactly(version))

const unreadableFile = (name: string, { file, line, message }: InvalidFile): UnreadableFile => ({
  package: name,
  file,
  line: line ?? null,
  message
})

const candidateOf = (family: Family, subject: Subject): Candidate | undefined =>
  family.entryOf(subject.version)?.candidates[subject.variant ?? 0]

/** It changes its catalog, which is then of no use for an ordinary resolve. */
export class Judge {
  /** What has been set aside, by qualified name. */
  readonly unreadable = new Map<string, UnreadableFile>()
  private readonly narrowed = new Set<Family>()
  private offerings: ReadonlyArray<Offering> | undefined

  constructor(private readonly catalog: Catalog) {}

  /** Makes unreadable versions hidden ones, and a family that cannot be listed an empty one. */
  setFaultsAside(): void {
    for (const family of this.catalog.families) {
      if (family.listingFault) this.unreadable.set(family.name, unreadableFile(family.name, family.listingFault))
      family.listingFault = undefined
      for (const place of Bits.members(family.broken.splice(0))) {
        const entry = family.entries[place] as ListedVersion
        const name = qualifiedName(family.name, entry.version)
        this.unreadable.set(name, unreadableFile(name, entry.fault as InvalidFile))
        entry.state = "hidden"
        entry.hiddenBy = UNREADABLE
      }
    }
  }

  /** `request` must start with the subject's own. `onBroken` is called before the work of explaining starts. */
  *verdict(subject: Subject, request: ReadonlyArray<Requirement>, onBroken: () => void): Asking<Verdict> {
    const { catalog } = this
    const family = catalog.family(subject.name)
    yield* catalog.list([family])
    yield* catalog.read([{ family, places: family.entriesWithin(exactly(subject.version)) }])
    const pinned = candidateOf(family, subject)
    if (!pinned) this.setFaultsAside()
    // The last verdict may have been dropped half way.
    for (const each of this.narrowed) {
      each.barred = []
      each.mustBeReal = false
    }
    this.narrowed.clear()
    this.narrowed.add(family)
    family.mustBeReal = true
    for (const sibling of pinned?.entry.candidates ?? [])
      if (sibling !== pinned) this.bar(family, Bits.run(sibling.bit, sibling.bit + 1))
    const outcome = yield* this.answerWithoutCycle(request)
    if (outcome._tag === "Solved") return outcome
    if (catalog.policy.extensions) this.offerings ??= yield* providerFamilies(catalog)
    if (!this.offerings?.length) onBroken()
    const reason = yield* explain(catalog, { request, implicits: [] }, outcome)
    const helped = yield* this.answerWithProviders(request, [], reason)
    if (helped) return helped
    const file = reason.kind === "conflict" && this.unreadableIn(reason)
    return { _tag: "Broken", reason: file ? { kind: "unreadable", ...file } : reason }
  }

  private bar(family: Family, candidates: Bits.Bits): void {
    family.barred = Bits.either(family.barred, candidates)
    this.narrowed.add(family)
  }

  private *answer(request: ReadonlyArray<Requirement>): Asking<Solved | Unsolved> {
    for (;;) {
      const outcome = yield* solve(this.catalog, request, { triesOptional: () => false })
      if (outcome._tag !== "Unreadable") return outcome
      this.setFaultsAside()
    }
  }

  /** An answer with no cycle lacks some link of each cycle that is found, so the links are given up in turn. */
  private *answerWithoutCycle(request: ReadonlyArray<Requirement>): Asking<Solved | Unsolved> {
    const outcome = yield* this.answer(request)
    if (outcome._tag !== "Cycle") return outcome
    for (const [i, chosen] of outcome.cycle.entries()) {
      yield { _tag: "Pause" }
      const family = this.catalog.family(chosen.name)
      const next = this.catalog.family((outcome.cycle[(i + 1) % outcome.cycle.length] as Chosen).name)
      const { bit } = candidateOf(family, chosen) as Candidate
      const { barred } = family
      // Versions that have not been read could not be barred.
      yield* this.catalog.readWhole([family])
      this.bar(family, Bits.either(family.outgoing.get(next)?.requirers ?? [], Bits.run(bit, bit + 1)))
      const other = yield* this.answerWithoutCycle(request)
      family.barred = barred
      if (other._tag === "Solved") return other
    }
    return outcome
  }

  /** `reason` is why `request` fails with the providers that are `taken`. */
  private *answerWithProviders(
    request: ReadonlyArray<Requirement>,
    taken: ReadonlyArray<Offering>,
    reason: Reason
  ): Asking<Solved | undefined> {
    for (const offering of nextOfferings(this.offerings ?? [], taken, reason)) {
      yield { _tag: "Pause" }
      const more = [...taken, offering]
      const longer = [...request, ...more.map(({ provider }) => makeRequirement(provider.name, "needs", ANY))]
      const outcome = yield* this.answerWithoutCycle(longer)
      if (outcome._tag === "Solved") return outcome
      const next = yield* explain(this.catalog, { request: longer, implicits: [] }, outcome)
      const found = yield* this.answerWithProviders(request, more, next)
      if (found) return found
    }
    return undefined
  }

  private unreadableIn({ hidden, unmatched }: Conflict): UnreadableFile | undefined {
    const names = [
      ...hidden
        .filter(({ rule }) => rule === UNREADABLE.text)
        .flatMap(({ family, versions }) => versions.toReversed().map((text) => (text ? `${family}-${text}` : family))),
      ...unmatched.filter(({ available }) => available.length === 0).map(({ family }) => family)
    ]
    return names.map((name) => this.unreadable.get(name)).find(Boolean)
  }
}
