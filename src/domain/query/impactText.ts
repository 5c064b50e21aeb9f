// The words for what a change would do. A list that the user gave is told in full, and one of all families in short.
import { groupBy } from "../collections/groupBy.ts"
import { counted, listed } from "../text/words.ts"
import { type EnvironmentImpact, having, IMPACT_OUTCOMES, type Impact, type PackageChange } from "./impact.ts"

const MOST_NAMES = 8
const MOST_CHANGES = 10

const someOf = (names: ReadonlyArray<string>): string =>
  listed(names.length > MOST_NAMES ? [...names.slice(0, MOST_NAMES), `${names.length - MOST_NAMES} more`] : names)

const titleOf = ({ request, file }: EnvironmentImpact): string => file ?? request.join(" ")

export const describeChange = ({ name, from, to, variant }: PackageChange): string => {
  const at = (version: string | null) => (version ? `${name}-${version}` : name)
  if (variant) return `${at(from)} [${variant.from.join(" ")}] -> [${variant.to.join(" ")}]`
  if (from === null) return `+ ${at(to)}`
  return to === null ? `- ${at(from)}` : `${at(from)} -> ${at(to)}`
}

const detailsOf = ({ why, changes }: EnvironmentImpact): Array<string> =>
  [...(why?.split("\n") ?? []), ...changes.map(describeChange)].map((line) => `  ${line}`.trimEnd())

/** Those with the same reason or the same changes are named together, above one telling of it. */
export const describeEnvironments = (environments: ReadonlyArray<EnvironmentImpact>): Array<string> =>
  [...groupBy(environments, (each) => detailsOf(each).join("\n")).values()].flatMap((alike) => [
    ...alike.map((each) => `${each.outcome}: ${titleOf(each)}`),
    ...alike.slice(0, 1).flatMap(detailsOf)
  ])

const commonestChanges = (environments: ReadonlyArray<EnvironmentImpact>): Array<string> => {
  const counts = new Map<string, number>()
  for (const text of environments.flatMap(({ changes }) => changes.map(describeChange)))
    counts.set(text, (counts.get(text) ?? 0) + 1)
  const lines = [...counts].sort(([, a], [, b]) => b - a).map(([text, count]) => `  ${text} (in ${count})`)
  const left = lines.length - MOST_CHANGES
  return left > 0 ? [...lines.slice(0, MOST_CHANGES), `  and ${counted(left, "other change")}`] : lines
}

const inShort = (alike: ReadonlyArray<EnvironmentImpact>): Array<string> => {
  const explained = alike.filter(({ why }) => why !== null)
  const others = alike.filter(({ why }) => why === null)
  const rest = others[0] ? [`${others[0].outcome}: ${someOf(others.map(titleOf))}`, ...commonestChanges(others)] : []
  return [...describeEnvironments(explained), ...rest]
}

export const describeImpact = ({ added, removed, notes, eachFamily, environments, unreadable }: Impact): string[] => {
  const groups = IMPACT_OUTCOMES.map((outcome) => ({ outcome, alike: having(environments, outcome) })).filter(
    ({ alike }) => alike.length > 0
  )
  const counts = groups.map(({ outcome, alike }) => `${alike.length} ${outcome}`).join(", ")
  const paragraphs = [
    [
      ...(added.length > 0 ? [`adding ${someOf(added)}`] : []),
      ...(removed.length > 0 ? [`removing ${someOf(removed)}`] : []),
      ...notes.map((note) => `note: ${note}`)
    ],
    ...groups
      .filter(({ outcome }) => outcome !== "same")
      .map(({ alike }) => (eachFamily ? inShort(alike) : describeEnvironments(alike))),
    unreadable.map(({ problem }) => `unknown: ${problem}`),
    [`${counted(environments.length, "environment")}${counts && `: ${counts}`}`]
  ]
  return paragraphs.filter((lines) => lines.length > 0).flatMap((lines, i) => (i > 0 ? ["", ...lines] : lines))
}
