import * as Effect from "effect/Effect"
import { splitSearchPath } from "../../domain/remote/address.ts"
import { listed } from "../../domain/text/words.ts"
import type { Host } from "../../services/Host.ts"
import type { Output } from "../../services/Output.ts"
import type { ResolveOptions } from "../../workflows/resolving/resolve/inputs.ts"
import { warn } from "../../workflows/site/messages.ts"
import type { Site } from "../../workflows/site/site.ts"
import type { Values } from "../syntax/option.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"

export const WHERE_OPTIONS = {
  noLocal: option.flag("--nl --no-local", "Do not search your local packages (local_packages_path)"),
  paths: option.text("--paths PATHS", "Search these repositories, separated by colons")
}

/** The options of every command that resolves a request. */
export const RESOLVE_OPTIONS = {
  noImplicit: option.flag("--ni --no-implicit", "Add no implicit packages"),
  ...WHERE_OPTIONS,
  building: option.flag("-b --build", "Resolve for a build, with each package's build_requires"),
  time: option.text(
    "-t --time TIME",
    "Ignore packages released after TIME: a date, a Unix time, or an age such as -2.5h"
  ),
  exclude: option.list("--exclude RULE", "Exclude the packages that match, such as '*.beta'"),
  include: option.list("--include RULE", "Allow the packages that match, even if a filter excludes them"),
  noFilters: option.flag("--no-filters", "Do not apply the package_filter setting"),
  maxFails: option.number("--max-fails N", "Give up after the solver has backtracked N times"),
  timeLimit: option.number("--time-limit SECS", "Give up after SECS seconds"),
  verbosity: option.count(
    "-v --verbose",
    "Show the solver's choices; -vv adds the requirements, and -vvv the versions ruled out"
  ),
  noPassive: option.flag("--no-passive", "With -v, do not report the packages that are loaded"),
  stats: option.flag("--stats", "Show the solver's statistics")
}

export const INPUT_OPTION = option.text("-i --input FILE", "Use a saved context instead of a request")

/** A saved context is not resolved again. As in rez, the options for that are let through, but not in silence. */
export const checkSavedContextUse = (
  { settings }: Site,
  options: Values<typeof RESOLVE_OPTIONS>,
  request: ReadonlyArray<string>
): Effect.Effect<void, UsageError, Host | Output> => {
  if (request.length > 0) return new UsageError({ problem: "give either -i or a request, not both" })
  const given = Object.entries(RESOLVE_OPTIONS)
    .filter(([key]) => [options[key as keyof typeof options]].flat().some(Boolean))
    .map(([, { syntax }]) => syntax.names.at(-1) as string)
  return given.length > 0
    ? warn(settings, `a saved context is not resolved again, so ${listed(given)} cannot apply`)
    : Effect.void
}

export const pathsOf = (value: string | undefined): Array<string> | undefined =>
  value === undefined ? undefined : splitSearchPath(value)

export const whereOf = ({ paths, noLocal }: Values<typeof WHERE_OPTIONS>) => ({ paths: pathsOf(paths), noLocal })

/** As in rez, a negative limit is no limit. */
const limit = (value: number | undefined): number | undefined => (value !== undefined && value >= 0 ? value : undefined)

/** A command's other options pass through. */
export const resolveOptionsOf = <Options extends Values<typeof RESOLVE_OPTIONS>>(
  options: Options,
  request: ReadonlyArray<string>
): Omit<Options, "paths"> & ResolveOptions => ({
  ...options,
  request,
  paths: pathsOf(options.paths),
  maxFails: limit(options.maxFails),
  timeLimit: limit(options.timeLimit)
})
