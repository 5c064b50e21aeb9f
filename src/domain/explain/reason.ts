// Why a request has no answer, as plain data. `reeve resolve --json` prints it, so fields may be added but not changed.

export interface RequestFact {
  readonly family: string
  readonly requirement: string
  readonly implicit: boolean
  /** In `why`, what it is if it is no request: "already chosen". */
  readonly role?: string
}

/** That some candidates of one family each require another family within a range. */
export interface RequiresFact {
  readonly family: string
  /** `variants` is null when every variant of the version is meant. */
  readonly versions: ReadonlyArray<{ readonly version: string; readonly variants: ReadonlyArray<number> | null }>
  /** Those candidates in words. */
  readonly subject: string
  readonly target: string
  /** Holds for all of them. It is wider than any of `written` when those differ. */
  readonly requirement: string
  readonly written: ReadonlyArray<string>
  /** Whether it is the variants, not `requires`, that name the target. */
  readonly fromVariants: boolean
  /** Set if they provide that version, and do not require it. */
  readonly provides?: true
}

/** That a provided version needs a provider, or that a family on the way to a provider needs something to require it. */
export interface SupportFact {
  readonly family: string
  readonly subject: string
  readonly isProvided: boolean
  /** The packages, in words, one of which would have to be in the resolve. */
  readonly supporters: ReadonlyArray<string>
}

export interface HiddenFact {
  readonly family: string
  readonly versions: ReadonlyArray<string>
  readonly subject: string
  /** A filter rule, or `--time` with its value. */
  readonly rule: string
}

/** A requirement that no version on offer meets. */
export interface UnmatchedFact {
  readonly family: string
  readonly requirement: string
  /** Whether some versions do meet it, and are all hidden. */
  readonly allHidden: boolean
  /** The versions that exist, rising. Empty when the family does not. */
  readonly available: ReadonlyArray<string>
  /** Then, the nearest names that do. */
  readonly similar: ReadonlyArray<string>
  /** Set if it is a provided version that would replace a package which is already chosen. */
  readonly replaces?: true
}

/** Requirements that can each be met, but not together. */
export interface Clash {
  readonly family: string
  readonly requirements: ReadonlyArray<string>
  /** Empty when the ranges themselves share nothing; otherwise the versions that exist. */
  readonly available: ReadonlyArray<string>
}

/** `requests`, `requires`, `hidden` and `support` are enough for the failure. The other two say where they meet. */
export interface Conflict {
  readonly kind: "conflict"
  readonly requests: ReadonlyArray<RequestFact>
  readonly requires: ReadonlyArray<RequiresFact>
  readonly hidden: ReadonlyArray<HiddenFact>
  readonly support?: ReadonlyArray<SupportFact>
  readonly unmatched: ReadonlyArray<UnmatchedFact>
  readonly clashes: ReadonlyArray<Clash>
}

export interface Hop {
  readonly package: string
  readonly requires: string
}

export interface Cycle {
  readonly kind: "cycle"
  readonly request: RequestFact
  /** From the request to the first package of the cycle. */
  readonly chain: ReadonlyArray<Hop>
  readonly cycle: ReadonlyArray<Hop>
}

export interface MissingVariantRequirement {
  readonly kind: "missing-variant-requirement"
  readonly package: string
  readonly variant: number | null
  readonly variants: ReadonlyArray<ReadonlyArray<string>>
  readonly family: string
  readonly similar: ReadonlyArray<string>
}

export interface Limit {
  readonly kind: "max-fails" | "time-limit"
  readonly limit: number
}

/** A change that a trial solve has shown to work. */
export interface Hint {
  readonly text: string
  /** The request with the change, and the options to give with it. */
  readonly request: ReadonlyArray<string>
  readonly options: ReadonlyArray<string>
}

export type Reason = Conflict | Cycle | MissingVariantRequirement | Limit

/** Whether something that was asked for is in none of the repositories. */
export const lacksPackages = (reason: Reason): boolean =>
  reason.kind === "conflict"
    ? reason.unmatched.some(({ allHidden }) => !allHidden)
    : reason.kind === "missing-variant-requirement"
