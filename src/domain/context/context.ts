import type { Filter } from "../package/filter.ts"
import type { Orderer } from "../package/orderer.ts"
import type { Variant } from "../package/package.ts"
import type { Requirement } from "../requirement/requirement.ts"
import type { Provided } from "../solver/provided.ts"

/** All that decides a resolve, beside the packages and the settings. */
export interface ResolveInputs {
  readonly request: ReadonlyArray<Requirement>
  readonly implicits: ReadonlyArray<Requirement>
  readonly paths: ReadonlyArray<string>
  readonly filters: ReadonlyArray<Filter>
  readonly orderers: ReadonlyArray<Orderer>
  /** `--time`: packages released later are hidden. */
  readonly requestedTime: number | undefined
  readonly building: boolean
  readonly testing: boolean
}

/** Who made a context, where and when. */
export interface Origin {
  readonly user: string
  readonly host: string
  readonly platform: string
  readonly arch: string
  readonly os: string
  readonly created: number
  readonly rezVersion: string
  readonly installation: string
}

/** A resolve with its inputs: what an `.rxt` file holds. */
export interface Context extends ResolveInputs {
  readonly status: "solved" | "failed" | "aborted"
  /** In the order that their commands run. Empty unless solved. */
  readonly variants: ReadonlyArray<Variant>
  readonly ephemerals: ReadonlyArray<Requirement>
  /** Undefined unless it was resolved with `solver_extensions`. */
  readonly provided?: ReadonlyArray<Provided> | undefined
  readonly failureDescription: string | null
  /** The resolve graph in the notation of `.rxt` files. */
  readonly graph: string
  readonly origin: Origin
  readonly solveSeconds: number
  readonly loadSeconds: number
  readonly loadedPackages: number
  /** Whether caches may be used, when rez or reeve loads the context. */
  readonly caching: boolean
  readonly packageCaching: boolean
  readonly packageCacheAsync: boolean
  readonly fromCache: boolean
  readonly appendSystemPath: boolean
  readonly parentSuite: string | null
  /** Its name in that suite. */
  readonly nameInSuite?: string | null
  /** The folder of the bundle that it was loaded from. */
  readonly bundle?: string | undefined
}

export const isLocal = (variant: Variant, localRepository: string): boolean =>
  variant.package.location === localRepository

/** For what is evaluated outside any resolve. */
export const NO_CONTEXT: ResolveInputs = {
  request: [],
  implicits: [],
  paths: [],
  filters: [],
  orderers: [],
  requestedTime: undefined,
  building: false,
  testing: false
}
