// The solver reads nothing itself. It is a generator that yields these questions and is resumed with the answers.

import type * as Either from "effect/Either"
import type { InvalidFile } from "../errors/errors.ts"
import type { CustomOrderer } from "../package/orderer.ts"
import type { Requirement } from "../requirement/requirement.ts"
import type { Version } from "../version/version.ts"

export interface Wanted {
  readonly name: string
  readonly version: Version
}

export type Question =
  | { readonly _tag: "List"; readonly names: ReadonlyArray<string> }
  | { readonly _tag: "Read"; readonly wanted: ReadonlyArray<Wanted> }
  /** Every name that may be a family, to suggest one for a mistyped name. */
  | { readonly _tag: "Names" }
  /** Where a custom orderer puts each of these versions. A higher place is preferred. */
  | {
      readonly _tag: "Order"
      readonly orderer: CustomOrderer
      readonly family: string
      readonly versions: ReadonlyArray<Version>
    }
  /** Comes often enough in a long search for the caller to stop it. Its answer is an empty list. */
  | { readonly _tag: "Pause" }

/** A family's distinct versions in the order that the repositories list them; empty for an unknown family. */
export type Listing = Either.Either<ReadonlyArray<Version>, InvalidFile>

/** What the solver needs of a package. A fault in one part matters only if that part is used. */
export interface Release {
  readonly file: string
  readonly timestamp: Either.Either<number | undefined, InvalidFile>
  readonly requirements: Either.Either<ReleaseRequirements, InvalidFile>
}

export interface ReleaseRequirements {
  readonly shared: ReadonlyArray<Requirement>
  readonly variants: ReadonlyArray<ReadonlyArray<Requirement>>
  /** Only with `solver_extensions`, and only for a package that has either attribute. */
  readonly extensions?: Extensions | undefined
}

export interface Extensions {
  readonly provides: ReadonlyArray<Wanted>
  readonly optional: ReadonlyArray<Requirement>
}

/** One item for each that was asked. A listed version that holds no package is undefined. */
export type Answer =
  ReadonlyArray<number> | ReadonlyArray<string> | ReadonlyArray<Listing> | ReadonlyArray<Release | undefined>

export type Asking<A> = Generator<Question, A, Answer>

export function* askListings(names: ReadonlyArray<string>): Asking<ReadonlyArray<Listing>> {
  return (yield { _tag: "List", names }) as ReadonlyArray<Listing>
}

export function* askNames(): Asking<ReadonlyArray<string>> {
  return (yield { _tag: "Names" }) as ReadonlyArray<string>
}

export function* askReleases(wanted: ReadonlyArray<Wanted>): Asking<ReadonlyArray<Release | undefined>> {
  return (yield { _tag: "Read", wanted }) as ReadonlyArray<Release | undefined>
}
