// Which environments are old enough to go.
import { parentFolder } from "../text/path.ts"
import type { HistoryRecord } from "./records.ts"

export interface Environment {
  readonly name: string
  readonly history: HistoryRecord
  readonly linked: string | undefined
}

export const foldersOf = ({ history, linked }: Environment): Array<string> => [
  ...history.entries.map(({ folder }) => folder),
  ...(linked ? [linked] : [])
]

/** `upgrade` makes `REPO/commits/ID` and `REPO/versions/VERSION`. Any other environment is a root, and never goes. */
export const byKind = (
  all: ReadonlyArray<Environment>
): Record<"commits" | "versions" | "roots", Array<Environment>> => {
  const ofKind = (kind: string) => all.filter(({ name }) => name.split("/")[1] === kind && name.split("/").length === 3)
  const commits = ofKind("commits")
  const versions = ofKind("versions")
  return { commits, versions, roots: all.filter((each) => !commits.includes(each) && !versions.includes(each)) }
}

/** By its end, since the home may have been reached by another path. */
export const isPathOf = (path: string | undefined, { name }: Environment): boolean =>
  path?.endsWith(`/environments/${name}`) ?? false

const timeOf = ({ history }: Environment): number => history.entries.at(-1)?.time ?? 0

/** One stays while it is among its repository's newest `count`, or is one of the `prefixes` that roots' scripts name. */
export const oldCommits = (
  commits: ReadonlyArray<Environment>,
  count: number,
  prefixes: ReadonlyArray<string>
): Array<Environment> => {
  const newerThan = (one: Environment) =>
    commits.filter((other) => parentFolder(other.name) === parentFolder(one.name) && timeOf(other) > timeOf(one))
  return commits.filter((each) => newerThan(each).length >= count && !prefixes.some((prefix) => isPathOf(prefix, each)))
}
