// What a check found, as plain data. `reeve check --json` prints it, so fields may be added but not changed.
import type { Reason } from "../explain/reason.ts"

/** A definition or a family's folder that cannot be read. */
export interface UnreadableFile {
  /** With its version, unless the whole family cannot be listed. */
  readonly package: string
  readonly file: string
  readonly line: number | null
  /** The file, the line and what is wrong there. */
  readonly message: string
}

export interface Unreadable extends UnreadableFile {
  readonly kind: "unreadable"
}

export type CheckReason = Reason | Unreadable

export interface CheckedVariant {
  readonly package: string
  readonly name: string
  readonly version: string
  /** Null for a package that has no variants, or cannot be read. */
  readonly variant: number | null
}

export interface Finding extends CheckedVariant {
  readonly reason: CheckReason
}

export interface Cause {
  readonly kind: "missing" | "hidden" | "conflict" | "cycle" | "unreadable" | "unexplained"
  readonly summary: string
  /** The places in `broken` of its variants. The first has the shortest explanation. */
  readonly members: ReadonlyArray<number>
}

export interface CheckReport {
  readonly format: 1
  /** Whether every version was checked, or only the latest. */
  readonly all: boolean
  readonly checked: { readonly families: number; readonly packages: number; readonly variants: number }
  /** By name, then lowest version first, then by variant. */
  readonly broken: ReadonlyArray<Finding>
  /** The widest first. Each broken variant is in just one. */
  readonly causes: ReadonlyArray<Cause>
  /** Neither shown to be sound nor to be broken within the time limit. */
  readonly undecided: ReadonlyArray<Finding>
  /** Met on the way, and not the reason of anything in `broken`. A request that reaches one still fails. */
  readonly alsoUnreadable: ReadonlyArray<UnreadableFile>
}
