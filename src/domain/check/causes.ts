// Groups broken variants by what would have to be mended.
import { groupBy } from "../collections/groupBy.ts"
import { bringsIn, describeRule } from "../explain/describe.ts"
import type { Conflict, UnmatchedFact } from "../explain/reason.ts"
import { compareText, listed } from "../text/words.ts"
import type { Cause, CheckReason, Finding } from "./report.ts"

type Label = Pick<Cause, "kind" | "summary">

export const familyIn = (qualified: string): string => qualified.replace(/-.*/, "")

const distinct = (texts: ReadonlyArray<string>): Array<string> => [...new Set(texts)].sort(compareText)

/** The last family on the way down that all of the proof passes through. Those above it only need it. */
const culpritOf = ({ requires }: Conflict, name: string): string => {
  let family = name
  for (let left = requires; ; ) {
    const own = left.filter((fact) => fact.family === family)
    const [target, other] = distinct(own.map((fact) => fact.target))
    left = left.filter((fact) => fact.family !== family)
    const leadsOn = left.some((fact) => fact.family === target) && own.every((fact) => bringsIn(fact.requirement))
    if (!target || other || !leadsOn) return family
    family = target
  }
}

/** The missing family, or else the missing version, that a conflict is put down to. */
export const gapIn = ({ unmatched }: Conflict): UnmatchedFact | undefined =>
  unmatched.find(({ available }) => available.length === 0) ?? unmatched.find(({ allHidden }) => !allHidden)

const labelOfConflict = (conflict: Conflict, name: string): Label => {
  const { clashes, hidden } = conflict
  const gap = gapIn(conflict)
  if (gap?.available.length === 0) return { kind: "missing", summary: `there is no package called ${gap.family}` }
  if (gap) return { kind: "missing", summary: `${gap.family} lacks a required version` }
  const [first] = hidden
  if (first)
    return {
      kind: "hidden",
      summary: `${describeRule(first.rule)} hides a version of ${first.family} that is required`
    }
  const disputed = listed(distinct(clashes.map(({ family }) => family)))
  const culprit = culpritOf(conflict, name)
  return { kind: "conflict", summary: `the requirements of ${culprit} conflict${disputed && ` over ${disputed}`}` }
}

const labelOf = ({ name, reason }: Finding): Label => {
  switch (reason.kind) {
    case "conflict":
      return labelOfConflict(reason, name)
    case "unreadable":
      return { kind: "unreadable", summary: `${reason.file} cannot be read` }
    case "cycle": {
      const families = distinct(reason.cycle.map((hop) => familyIn(hop.package)))
      return { kind: "cycle", summary: `there is a cycle through ${listed(families)}` }
    }
    default:
      return { kind: "unexplained", summary: "the time limit passed before the reason was found" }
  }
}

const lengthOf = (reason: CheckReason, name: string): number => {
  if (reason.kind === "conflict") return reason.requires.length + reason.clashes.length
  if (reason.kind === "unreadable") return reason.package === name ? 0 : 1
  return reason.kind === "cycle" ? reason.chain.length : 0
}

export const groupByCause = (broken: ReadonlyArray<Finding>): Array<Cause> => {
  const labelled = broken.map((finding, place) => ({
    ...labelOf(finding),
    place,
    length: lengthOf(finding.reason, finding.package)
  }))
  return [...groupBy(labelled, ({ summary }) => summary).values()]
    .map((group): Cause => {
      // Of equally short ones the last is the newest version.
      const example = group.reduce((best, each) => (each.length <= best.length ? each : best))
      const others = group.filter((each) => each !== example)
      return { kind: example.kind, summary: example.summary, members: [example, ...others].map(({ place }) => place) }
    })
    .sort((a, b) => b.members.length - a.members.length || compareText(a.summary, b.summary))
}
