import type { InvalidFile } from "../errors/errors.ts"
import type { Requirement } from "../requirement/requirement.ts"
import type { Version } from "../version/version.ts"
import type { Catalog } from "./catalog.ts"
import { solveWithExtensions } from "./extensions.ts"
import type { Candidate, Family } from "./family.ts"
import type { Asking, Extensions } from "./questions.ts"
import { solveOnce } from "./solveOnce.ts"
import type { Progress, Trace } from "./trace.ts"

export interface Chosen {
  readonly name: string
  readonly version: Version
  readonly variant: number | null
  readonly requires: ReadonlyArray<Requirement>
  readonly extensions?: Extensions | undefined
}

export interface Solved {
  readonly _tag: "Solved"
  readonly packages: ReadonlyArray<Chosen>
  readonly ephemerals: ReadonlyArray<Requirement>
}

export type Unsolved =
  | { readonly _tag: "NoAnswer" }
  | { readonly _tag: "Cycle"; readonly cycle: ReadonlyArray<Chosen>; readonly packages: ReadonlyArray<Chosen> }
  | { readonly _tag: "MissingVariantRequirement"; readonly candidate: Candidate; readonly family: Family }
  | { readonly _tag: "GaveUp"; readonly maxFails: number }

export type Outcome = Solved | Unsolved | { readonly _tag: "Unreadable"; readonly fault: InvalidFile }

export interface SolveOptions {
  readonly maxFails?: number | undefined
  /** The dead ends after which the prover is engaged. It changes how long a solve takes, and never its answer. */
  readonly proverAfter?: number
  readonly progress?: Progress
  readonly trace?: Trace | undefined
  /** Which optional requirements are tried, if not all. */
  readonly triesOptional?: ((holder: Chosen, requirement: Requirement) => boolean) | undefined
}

/**
 * Finds the answer to `request`, which includes the implicit requests. Unless the policy has extensions and a package
 * uses them, it is the one that rez gives.
 */
export const solve = (
  catalog: Catalog,
  request: ReadonlyArray<Requirement>,
  options: SolveOptions = {}
): Asking<Outcome> => (catalog.policy.extensions ? solveWithExtensions : solveOnce)(catalog, request, options)
