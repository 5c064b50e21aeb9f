// The one place that names the schema package, so that moving to effect/Schema changes one file.

import * as ArrayFormatter from "@effect/schema/ArrayFormatter"
import * as Library from "@effect/schema/Schema"
import * as Either from "effect/Either"
import { isTooDeep, TOO_DEEP } from "../errors/limits.ts"
import type { Mismatch } from "./mismatch.ts"
import { mismatchOf } from "./mismatch.ts"

/** The parts that reeve uses. Passing on the whole module would have every start set up hundreds of schemas. */
export const Schema = {
  Array: Library.Array,
  Boolean: Library.Boolean,
  Int: Library.Int,
  Literal: Library.Literal,
  Null: Library.Null,
  NullOr: Library.NullOr,
  Number: Library.Number,
  Record: Library.Record,
  String: Library.String,
  Struct: Library.Struct,
  Tuple: Library.Tuple,
  Union: Library.Union,
  Unknown: Library.Unknown,
  filter: Library.filter,
  nonNegative: Library.nonNegative,
  optional: Library.optional
}

export declare namespace Schema {
  type Schema<A, I = A> = Library.Schema<A, I>
  type Any = Library.Schema.Any
}

export const decode = <A, I>(schema: Schema.Schema<A, I>, input: unknown): Either.Either<A, Mismatch> =>
  Either.mapLeft(Library.decodeUnknownEither(schema)(input), (error) =>
    mismatchOf(ArrayFormatter.formatErrorSync(error))
  )

export const decodeJson = <A, I>(schema: Schema.Schema<A, I>, text: string): Either.Either<A, Mismatch> =>
  Either.flatMap(
    Either.try({
      try: (): unknown => JSON.parse(text),
      catch: (error) => ({ at: "", problem: `not JSON: ${(error as SyntaxError).message}` })
    }),
    (value) => (isTooDeep(value) ? Either.left({ at: "", problem: TOO_DEEP }) : decode(schema, value))
  )

/** A field that may be missing or null. */
export const maybe = <A, I>(schema: Schema.Schema<A, I>) => Schema.optional(Schema.NullOr(schema))
