// Whose the files in a package's folder are. A variant's root may hold other variants, and the root of a package with no
// version is its family's folder.
import { hashOf, shortHash } from "../text/hash.ts"
import { liesIn } from "../text/path.ts"

/** The modules that a definition includes are below this folder of its base. */
export const INCLUDES = ".rez"

const JOURNAL = ".reeve-change-"

/** Beside the base, whose name is `baseName`, since a build may empty the base itself. */
export const journalNameFor = (baseName: string, subpath: string): string =>
  `${JOURNAL}${shortHash(hashOf(subpath))}-${baseName}`

/** The name of the base that an entry is a journal for, if it is one. */
export const baseOfJournal = (entry: string): string | undefined =>
  entry.startsWith(JOURNAL) ? entry.slice(JOURNAL.length + 9) : undefined

export const lockOfJournal = (journal: string): string => journal.replace(/\.reeve-change-(?=[^/]*$)/, ".reeve-lock-")

/** Whether an entry of a family's folder is a marker, a journal or a lock, and not payload. */
export const isBookkeeping = (entry: string): boolean =>
  /^\.(?:ignore.|building.|\.?reeve-(?:change|lock|removed)-)/.test(entry)

/** The version that a marker or a journal in a family's folder shows to be under way. */
export const versionUnderWay = (entry: string): string | undefined =>
  /^\.building(.+)/.exec(entry)?.[1] ?? baseOfJournal(entry)

/** Whether rez or reeve wrote this definition when it installed a package. */
export const looksInstalled = (text: string): boolean => /^format_version = \d+$/m.test(text)

/** Those of `paths` that lie strictly below the root at `subpath`, as seen from there. All are relative to the base. */
export const pathsBelow = (subpath: string, paths: ReadonlyArray<string>): Array<string> =>
  paths
    .filter((path) => path !== subpath && (subpath === "" || liesIn(path, subpath)))
    .map((path) => path.slice(subpath === "" ? 0 : subpath.length + 1))

/** Whether the root at `subpath` lies within that of another variant. */
export const isNested = (subpath: string, subpaths: ReadonlyArray<string>): boolean =>
  subpaths.some((other) => pathsBelow(other, [subpath]).length > 0)

/** The folders from the base down to a root, relative to the base. */
export const stepsTo = (subpath: string): Array<string> => {
  const parts = subpath === "" ? [] : subpath.split("/")
  return ["", ...parts.map((_, i) => parts.slice(0, i + 1).join("/"))]
}
