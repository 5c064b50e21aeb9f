import * as Effect from "effect/Effect"
import { Refusal, severalProblems } from "../../../domain/errors/errors.ts"
import { describeChanges } from "../../../domain/home/members.ts"
import type { EnvironmentMember } from "../../../domain/home/records.ts"
import { describeConflicts, describePlan } from "../../../domain/link/describe.ts"
import { type PlanOptions, STANDARD_FOLDERS } from "../../../domain/link/plan.ts"
import { print } from "../../../services/Output.ts"
import { caution, say } from "../../site/messages.ts"
import { statsOf } from "../../support/files/files.ts"
import { planTrees } from "../../support/links/linkTrees.ts"

export interface LinkOptions {
  /** Link even if the packages are the same. */
  readonly force?: boolean
  /** A conflict is an error. */
  readonly strict?: boolean
  /** Print the plan, and change nothing. */
  readonly dryRun?: boolean
}

/** Gives the packages that an environment is to hold, from those that it does. */
export type Change<E, R> = (
  present: ReadonlyArray<EnvironmentMember>
) => Effect.Effect<ReadonlyArray<EnvironmentMember>, E, R>

export interface Proposal extends PlanOptions {
  readonly present: ReadonlyArray<EnvironmentMember>
  readonly next: ReadonlyArray<EnvironmentMember>
  readonly hidden?: ReadonlySet<string>
}

/** Plans, and says what is amiss with the packages that are new. Undefined for a dry run. */
export const reviewedPlan = (proposal: Proposal, { strict, dryRun }: LinkOptions) =>
  Effect.gen(function* () {
    const trees = proposal.next.filter(({ linked }) => linked)
    const stats = yield* statsOf(trees.map(({ root }) => root))
    const gone = trees.find((_, i) => stats[i]?.kind !== "folder")
    if (gone)
      return yield* new Refusal({
        code: "path-not-found",
        problem: `there is no folder ${gone.root} to link`,
        hint: `link ${gone.name} again, or unlink it`
      })
    const plan = yield* planTrees(trees, proposal, proposal.hidden)
    if (dryRun) yield* print(describePlan(plan))
    if (strict && plan.conflicts.length > 0) {
      return yield* new Refusal({
        code: "link-conflict",
        problem: severalProblems(describeConflicts(plan.conflicts)),
        hint: "remove a file from one package, or leave out --strict"
      })
    }
    const known = new Map(proposal.present.map((member) => [member.name, member]))
    const fresh = new Set(
      trees
        .filter(({ name, root, time }) => known.get(name)?.root !== root || known.get(name)?.time !== time)
        .map(({ name }) => name)
    )
    for (const text of describeConflicts(
      plan.conflicts.filter(({ winner, loser }) => fresh.has(winner) || fresh.has(loser))
    ))
      yield* caution(text)
    for (const name of plan.unused.filter((each) => fresh.has(each))) {
      yield* caution(
        `nothing of ${name} is linked, since it has none of the folders ${[...STANDARD_FOLDERS].join(", ")}`
      )
    }
    return dryRun ? undefined : plan
  })

export const reportChanges = (
  name: string,
  present: ReadonlyArray<EnvironmentMember>,
  next: ReadonlyArray<EnvironmentMember>
) => {
  const lines = describeChanges(present, next)
  return say(lines.length > 0 ? `${name}:${lines.map((line) => `\n  ${line}`).join("")}` : `${name} is up to date`)
}
