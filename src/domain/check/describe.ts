// A check's report as text.
import { groupBy } from "../collections/groupBy.ts"
import { indent, reasonLines } from "../explain/describe.ts"
import { counted, listed } from "../text/words.ts"
import type { Cause, CheckedVariant, CheckReport, Finding } from "./report.ts"

const MOST_EXPLAINED = 20
const MOST_LINES = 14
const MOST_NAMED = 6

export const nameOfVariant = ({ package: name, variant }: CheckedVariant): string =>
  variant === null ? name : `${name}[${variant}]`

const abridged = (names: ReadonlyArray<string>, most: number, noun: string): string =>
  names.length > most + 1 ? `${names.slice(0, most).join(", ")} and ${names.length - most} more ${noun}` : listed(names)

/** Each family once, the worst hit first. */
const nameAll = (findings: ReadonlyArray<Finding>, most: number): string => {
  const families = [...groupBy(findings, ({ name }) => name)].sort(([, a], [, b]) => b.length - a.length)
  const names = families.flatMap(([name, some]) =>
    some.length > 2 ? `${name} (${some.length} variants)` : some.map(nameOfVariant).join(", ")
  )
  return abridged(names, most, "families")
}

const explanation = ({ reason }: Finding): Array<string> => {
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
  indent(1, `broken: ${nameAll(membersOf(report, cause), MOST_NAMED)}`),
  ""
]

const narrowerLines = (report: CheckReport, causes: ReadonlyArray<Cause>): Array<string> =>
  causes.length === 0
    ? []
    : [
        `${counted(causes.length, "narrower cause")}, which reeve check${report.all ? " --all" : ""} NAME explains:`,
        ...causes.map((cause) =>
          indent(1, `${cause.members.length}: ${cause.summary}; breaks ${nameAll(membersOf(report, cause), 1)}`)
        ),
        ""
      ]

const noteLines = ({ undecided, alsoUnreadable }: CheckReport): Array<string> => [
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

const summaryOf = ({ all, checked, broken, causes, undecided }: CheckReport): string => {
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
