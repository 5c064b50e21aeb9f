// What the server of `reeve ui` tells its page. Both come from one build, so this is no stored or public format.
import type { Cause } from "../check/report.ts"
import type { Difference } from "../context/difference.ts"
import type { Graph } from "../graph/graph.ts"
import type { Impact } from "../query/impact.ts"
import type { Contribution } from "../rex/provenance.ts"
import type { Source } from "./source.ts"

export interface Problem {
  readonly message: string
  readonly hint?: string | undefined
}

export type Reply<A> = ({ readonly value: A } | { readonly problem: Problem }) & {
  readonly warnings: ReadonlyArray<string>
}

export interface FamilyRow {
  readonly name: string
  readonly latest: string
  readonly versions: number
  readonly description: string
  readonly problem?: Problem
}

export interface VersionRow {
  readonly version: string
  readonly timestamp: number | undefined
  readonly isLocal: boolean
}

export interface PackageDetails {
  readonly description: string
  /** Attributes that list requests, such as `requires`. A `@late` one has no items. */
  readonly requirements: ReadonlyArray<{ readonly attribute: string; readonly items: ReadonlyArray<string> | null }>
  readonly variants: ReadonlyArray<{ readonly requires: ReadonlyArray<string>; readonly root: string | null }>
  readonly tools: ReadonlyArray<string>
  readonly file: string
  readonly text: string
  /** Why the definition cannot be used. */
  readonly problem?: Problem & { readonly line: number | undefined }
}

export interface Member {
  readonly name: string
  /** An ephemeral's range. */
  readonly version: string
  readonly kind: "package" | "provided" | "ephemeral" | "left-out"
  readonly variant: ReadonlyArray<string>
  readonly root: string | null
  readonly isLocal: boolean
  readonly role: "requested" | "implicit" | "required" | "optional" | "provided"
  /** The packages from the request down to the one that brings it in, or else its providers. */
  readonly through: ReadonlyArray<string>
  /** The newest version, if that is another, and the requirements that rule it out. */
  readonly newest?: { readonly version: string; readonly limits: ReadonlyArray<string> } | undefined
}

export interface FailedResolve {
  readonly description: string
  readonly hint: string | undefined
  /** The source with the hint applied. */
  readonly mended: Source | undefined
}

export interface ResolveReply {
  readonly members: ReadonlyArray<Member>
  readonly implicits: ReadonlyArray<string>
  readonly failure: FailedResolve | undefined
  readonly commandLine: string
  /** For a saved context: who made it and when, and the request that would resolve it again. */
  readonly saved: { readonly user: string; readonly created: number; readonly source: Source } | undefined
}

export interface Variable {
  readonly name: string
  readonly entries: ReadonlyArray<Contribution>
  readonly overridden: ReadonlyArray<Contribution>
}

export interface Change {
  readonly name: string
  readonly change: Difference["change"] | "changed"
  readonly from: string | null
  readonly to: string | null
}

export interface ComparisonReply {
  readonly changes: ReadonlyArray<Change>
  readonly unchanged: number
  /** Why either side has no resolve. */
  readonly problems: readonly [Problem | null, Problem | null]
}

export interface CheckReply {
  readonly summary: string
  readonly causes: ReadonlyArray<{
    readonly kind: Cause["kind"]
    readonly summary: string
    readonly explanation: string
    readonly broken: ReadonlyArray<string>
  }>
  readonly notes: string
}

/** By the last part of their address, `/api/NAME`. */
export interface Replies {
  readonly site: { readonly version: string; readonly contexts: ReadonlyArray<string> }
  readonly families: { readonly total: number; readonly rows: ReadonlyArray<FamilyRow> }
  readonly versions: ReadonlyArray<VersionRow>
  readonly package: PackageDetails
  /** Level by level, the direct ones first. */
  readonly dependants: ReadonlyArray<ReadonlyArray<string>>
  readonly complete: ReadonlyArray<string>
  readonly resolve: ResolveReply
  readonly why: string
  readonly variables: ReadonlyArray<Variable>
  readonly graph: { readonly graph: Graph; readonly detail: "packages" | "requirements" }
  readonly rxt: string
  readonly compare: ComparisonReply
  readonly check: CheckReply
  readonly impact: Impact
}

export const VIEWS = ["packages", "resolve", "compare", "check", "impact"] as const

export type View = (typeof VIEWS)[number]
