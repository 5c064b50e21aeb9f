import { groupBy } from "../collections/groupBy.ts"
import { compareText, listed } from "../text/words.ts"
import type { Conflict, Plan } from "./plan.ts"

const MOST_PATHS = 10

/** One sentence for each pair of packages. */
export const describeConflicts = (conflicts: ReadonlyArray<Conflict>): Array<string> =>
  [...groupBy(conflicts, ({ winner, loser }) => `${winner}\0${loser}`).values()].map((group) => {
    const { winner, loser } = group[0] as Conflict
    const rest = group.length > MOST_PATHS ? [`${group.length - MOST_PATHS} more`] : []
    const paths = listed([...group.slice(0, MOST_PATHS).map(({ path }) => path), ...rest])
    return `${winner} and ${loser} both have ${paths}; ${winner} wins`
  })

export const describePlan = ({ folders, links, scripts, conflicts }: Plan): string =>
  [
    ...folders.map((path) => [path, `folder ${path}`] as const),
    ...links.map(([path, target]) => [path, `link ${path} -> ${target}`] as const),
    ...scripts.map(({ path, source, to }) => [path, `copy ${path} <- ${source}, to run with ${to}`] as const),
    ...conflicts.map(({ path, winner, loser }) => [path, `conflict ${path}: ${winner} over ${loser}`] as const)
  ]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, line]) => `${line}\n`)
    .join("")
