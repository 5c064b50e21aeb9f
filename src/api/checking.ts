// The public functions that check a whole repository.
import type * as Effect from "effect/Effect"
import type { Comparison } from "../domain/check/comparison.ts"
import type { CheckReport } from "../domain/check/report.ts"
import { compareWithRez } from "../workflows/inspecting/check/against.ts"
import { checkPackages } from "../workflows/inspecting/check/check.ts"
import type { Services } from "../workflows/site/site.ts"
import { type ReeveError, withSite } from "./resolution.ts"

export type { CheckReport, Comparison }

interface CheckScope {
  /** A name or a glob, with or without a range. By default every family. */
  readonly pattern?: string
  /** In place of `packages_path`. */
  readonly paths?: ReadonlyArray<string>
  readonly noLocal?: boolean
  readonly noFilters?: boolean
  /** Filter rules, on top of the settings'. */
  readonly exclude?: ReadonlyArray<string>
  readonly include?: ReadonlyArray<string>
  readonly time?: string
  /** In seconds, for one variant or for one run of a tool. */
  readonly timeLimit?: number
}

export interface CheckOptions extends CheckScope {
  /** Every version, and not only the latest. */
  readonly all?: boolean
}

export interface CheckAgainstOptions extends CheckScope {
  /** The requests, or a file that has one on each line. They take the place of `pattern`. */
  readonly requests?: string | ReadonlyArray<ReadonlyArray<string>>
}

/** The variants that no resolve can hold. Finding some is no error. */
export const check = (options: CheckOptions = {}): Effect.Effect<CheckReport, ReeveError, Services> =>
  withSite((site) => checkPackages(site, options))

/** Runs requests in the rez program at the path `rez` and in reeve. A difference is no error. */
export const checkAgainst = (
  rez: string,
  options: CheckAgainstOptions = {}
): Effect.Effect<Comparison, ReeveError, Services> => withSite((site) => compareWithRez(site, { ...options, rez }))
