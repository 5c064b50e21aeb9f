// One answer shows many variants to be sound, which spares each of them a solve of its own.
import { allows } from "../requirement/requirement.ts"
import type { Catalog } from "../solver/catalog.ts"
import type { Candidate, Need } from "../solver/family.ts"
import type { Chosen, Solved } from "../solver/solve.ts"
import type { Subject } from "./Judge.ts"

const isProvider = ({ extensions }: Pick<Chosen, "extensions">): boolean => (extensions?.provides.length ?? 0) > 0

/**
 * The candidates of the subject's family that could take its place in `answer`, with nothing else changed. No package
 * there requires the subject, or it would be in a cycle, so no cycle can come of the change.
 */
export const substitutes = (catalog: Catalog, subject: Subject, answer: Solved): Array<Candidate> => {
  // A provider's rules are not among its needs, so only a solve can vouch where there is one.
  if (answer.packages.some(isProvider)) return []
  const family = catalog.family(subject.name)
  const own = new Set(family.entryOf(subject.version)?.candidates[subject.variant ?? 0]?.needs)
  const versions = new Map(answer.packages.map(({ name, version }) => [name, version]))
  const isMet = (need: Need): boolean => {
    if (need.target === family) return false
    if (need.target.ephemeral) return own.has(need)
    const version = versions.get(need.target.name)
    return version ? allows(need.requirement, version) : !need.positive
  }
  const limits = answer.packages.flatMap(({ requires }) => requires.filter(({ name }) => name === family.name))
  return family.candidates.filter(
    ({ needs, entry }) =>
      !isProvider(entry) && needs.every(isMet) && limits.every((limit) => allows(limit, entry.version))
  )
}
