import { splitPathList } from "../domain/text/path.ts"
import type { ResolveOptions } from "../services/resolve/inputs.ts"
import { option, type Values } from "./options.ts"

/** The options of every command that resolves a request. */
export const RESOLVE_OPTIONS = {
  noImplicit: option("flag", "--ni --no-implicit", "Add no implicit packages"),
  noLocal: option("flag", "--nl --no-local", "Leave out the local repository"),
  building: option("flag", "-b --build", "Resolve for a build, with each package's build_requires"),
  paths: option("value", "--paths PATHS", "Search these repositories, separated by colons"),
  time: option("value", "-t --time TIME", "Hide packages released after TIME: seconds since 1970, or like -2.5h"),
  exclude: option("list", "--exclude RULE", "Hide the packages that match, such as '*.beta'"),
  include: option("list", "--include RULE", "Keep the packages that match, whatever hides them"),
  noFilters: option("flag", "--no-filters", "Do not apply the package_filter setting"),
  maxFails: option("number", "--max-fails N", "Give up after N dead ends"),
  timeLimit: option("number", "--time-limit SECS", "Give up after SECS seconds")
}

/** As in rez, a negative limit is no limit. */
const limit = (value: number | undefined): number | undefined => (value !== undefined && value >= 0 ? value : undefined)

export const resolveOptionsOf = (
  options: Values<typeof RESOLVE_OPTIONS>,
  request: ReadonlyArray<string>
): ResolveOptions => ({
  ...options,
  request,
  paths: options.paths === undefined ? undefined : splitPathList(options.paths),
  maxFails: limit(options.maxFails),
  timeLimit: limit(options.timeLimit)
})
