// A check's report as text.
import { groupBy } from "../collections/groupBy.ts"
import { bringsIn, indent, reasonLines } from "../explain/describe.ts"
import { columns, counted, listed } from "../text/words.ts"
import { gapIn } from "./causes.ts"
import type { Cause, CheckedVariant, CheckReport, Finding } from "./report.ts"

const MOST_EXPLAINED = 20
const MOST_LINES = 14
const MOST_NAMED = 6

export const nameOfVariant = ({ package: name, variant }: CheckedVariant): string =>
  variant === null ? name : `${name}[${variant}]`

const abridged = (names: ReadonlyArray<string>, most: number, noun: string): string =>
  names.length > most + 1 ? `${names.slice(0, most).join(", ")} and ${names.length - most} more ${noun}` : listed(names)

/** A few variants by name. Otherwise each family once, the worst hit first. */
const nameAll = (findings: ReadonlyArray<Finding>, most: number): string => {
  if (findings.length <= Math.max(most / 2, 2)) return listed(findings.map(nameOfVariant))
  const families = [...groupBy(findings, ({ name }) => name)].sort(([, a], [, b]) => b.length - a.length)
  const names = families.flatMap(([name, some]) =>
    some.length > 1 ? `${name} (${some.length} variants)` : some.map(nameOfVariant)
  )
  return abridged(names, most, "families")
}

const commonestFirst = (texts: ReadonlyArray<string>): Array<string> =>
  [...groupBy(texts, (text) => text)].sort(([, a], [, b]) => b.length - a.length).map(([text]) => text)

/** What is lacking, and whose definitions ask for it. The other broken variants only depend on those. */
const gapsOf = (findings: ReadonlyArray<Finding>) => {
  const gaps = findings.flatMap(({ reason }) => {
    if (reason.kind !== "conflict") return []
    const gap = gapIn(reason)
    return reason.requires.filter(({ target, requirement }) => target === gap?.family && bringsIn(requirement))
  })
  return {
    lacking: commonestFirst(gaps.flatMap(({ written }) => written)),
    requirers: commonestFirst(gaps.map(({ family }) => family))
  }
}

const gapLines = (findings: ReadonlyArray<Finding>): Array<string> => {
  const { lacking, requirers } = gapsOf(findings)
  return [
    ...(lacking.length > 1 ? [indent(1, `asked for as: ${abridged(lacking, MOST_NAMED, "ranges")}`)] : []),
    ...(requirers.length > 1 ? [indent(1, `asked for by: ${abridged(requirers, MOST_NAMED, "families")}`)] : [])
  ]
}

export const explanation = ({ reason }: Finding): Array<string> => {
  if (reason.kind === "unreadable") return [indent(1, reason.message)]
  if (reason.kind !== "conflict" && reason.kind !== "cycle") return []
  // The headline and the request say only what was checked.
  const lines = reasonLines(reason)
    .slice(2)
    .map((line) => line.replace(/^ {4}/, "  "))
  if (lines.length <= MOST_LINES) return lines
  const cut = indent(1, `... ${lines.length - MOST_LINES + 1} more lines, which --json has`)
  return [...lines.slice(0, MOST_LINES - 4), cut, ...lines.slice(-3)]
}

const membersOf = ({ broken }: CheckReport, { members }: Cause): Array<Finding> =>
  members.toSorted((a, b) => a - b).map((place) => broken[place] as Finding)

const causeLines = (report: CheckReport, cause: Cause): Array<string> => [
  `${counted(cause.members.length, "variant")}: ${cause.summary}`,
  ...explanation(report.broken[cause.members[0] as number] as Finding),
  ...(cause.kind === "missing" ? gapLines(membersOf(report, cause)) : []),
  indent(1, `broken: ${nameAll(membersOf(report, cause), MOST_NAMED)}`),
  ""
]

const narrowerLines = (report: CheckReport, causes: ReadonlyArray<Cause>): Array<string> =>
  causes.length === 0
    ? []
    : [
        `${counted(causes.length, "narrower cause")}, which reeve check${report.all ? " --all" : ""} NAME explains:`,
        ...columns([
          ["variants", "cause", "broken"],
          ...causes.map((cause) => [`${cause.members.length}`, cause.summary, nameAll(membersOf(report, cause), 1)])
        ]).map((line) => indent(1, line)),
        ""
      ]

export const noteLines = ({ undecided, alsoUnreadable }: CheckReport): Array<string> => [
  ...(undecided.length > 0
    ? [`Not decided within --time-limit, so perhaps broken: ${nameAll(undecided, MOST_EXPLAINED)}`, ""]
    : []),
  ...(alsoUnreadable.length > 0
    ? [
        "These cannot be read either, and stop any request that reaches them:",
        ...alsoUnreadable.map(({ message }) => indent(1, message)),
        ""
      ]
    : [])
]

export const summaryOf = ({ all, checked, broken, causes, undecided }: CheckReport): string => {
  const scope = `${counted(checked.variants, "variant")} of ${counted(checked.packages, all ? "package" : "latest package")}`
  const open = undecided.length > 0 ? `, and ${undecided.length} could not be decided` : ""
  const count = broken.length === 0 ? "none" : `${broken.length}`
  const why = causes.length > 0 ? `, from ${counted(causes.length, "cause")}` : ""
  return `Checked ${scope}: ${count} ${broken.length > 1 ? "are" : "is"} broken${why}${open}.`
}

export const describeCheck = (report: CheckReport): Array<string> => [
  ...report.causes.slice(0, MOST_EXPLAINED).flatMap((cause) => causeLines(report, cause)),
  ...narrowerLines(report, report.causes.slice(MOST_EXPLAINED)),
  ...noteLines(report),
  summaryOf(report)
]
