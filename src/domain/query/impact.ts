// What a change to the repositories would do, as plain data. `reeve impact --json` prints it, so fields may be added
// but not changed.
import { compareText } from "../text/words.ts"

export const IMPACT_OUTCOMES = ["broken", "changed", "mended", "failing", "same"] as const

export type ImpactOutcome = (typeof IMPACT_OUTCOMES)[number]

export interface PackageChange {
  readonly name: string
  /** A version, or an ephemeral's range. Null where the resolve does not have it. */
  readonly from: string | null
  readonly to: string | null
  /** The requirements of each variant, when the version stays. */
  readonly variant?: { readonly from: ReadonlyArray<string>; readonly to: ReadonlyArray<string> }
}

export interface EnvironmentImpact {
  readonly request: ReadonlyArray<string>
  /** The saved context. Null for a request. */
  readonly file: string | null
  readonly outcome: ImpactOutcome
  /** Empty unless it has changed. */
  readonly changes: ReadonlyArray<PackageChange>
  /** Why it is broken or failing. When each family is asked about, only a few have this. */
  readonly why: string | null
}

export interface Impact {
  /** Packages, and the repositories that join the search path. */
  readonly added: ReadonlyArray<string>
  readonly removed: ReadonlyArray<string>
  /** What the reader should know of how the change was tried. */
  readonly notes: ReadonlyArray<string>
  readonly eachFamily: boolean
  readonly environments: ReadonlyArray<EnvironmentImpact>
  /** Files and folders that may be or hold saved contexts, of which nothing is known. */
  readonly unreadable: ReadonlyArray<{ readonly path: string; readonly problem: string }>
}

/** A resolve, by name. */
export type Members = ReadonlyMap<string, { readonly version: string; readonly variant: ReadonlyArray<string> }>

export const changesBetween = (before: Members, after: Members): Array<PackageChange> =>
  [...new Set([...before.keys(), ...after.keys()])]
    .flatMap((name): Array<PackageChange> => {
      const from = before.get(name)
      const to = after.get(name)
      const versions = { name, from: from?.version ?? null, to: to?.version ?? null }
      if (!from || !to || from.version !== to.version) return [versions]
      const isSame = from.variant.join(" ") === to.variant.join(" ")
      return isSame ? [] : [{ ...versions, variant: { from: from.variant, to: to.variant } }]
    })
    .sort((a, b) => compareText(a.name, b.name))

export const having = (
  environments: ReadonlyArray<EnvironmentImpact>,
  outcome: ImpactOutcome
): Array<EnvironmentImpact> => environments.filter((each) => each.outcome === outcome)
