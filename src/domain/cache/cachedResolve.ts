// The key and the stored form of a cached resolve.
//
// The key holds every input that can change the answer, apart from the repositories' contents. Those are covered by the
// entry's witness: the stamps of the folders and files that the solve consulted, which are compared before the entry is
// used. An entry names packages and holds no code, since definitions are always read from the repository. One that does
// not decode is a miss, and a change to its shape needs a new `CACHE_FORMAT`.
import * as Either from "effect/Either"
import type { Settings } from "../config/table.ts"
import type { ResolveInputs } from "../context/context.ts"
import type { Hint, Reason } from "../explain/reason.ts"
import { writeFilter } from "../package/filter.ts"
import { textsOf } from "../requirement/requirement.ts"
import { decodeJson, Schema } from "../schema/schema.ts"
import type { Release } from "../solver/questions.ts"
import { extensionTexts } from "../solver/sameAnswers.ts"
import { once } from "../text/memoize.ts"
import { keyOf } from "./envelope.ts"

/** `locations` are the real paths of the search path. */
export const resolveKey = (
  inputs: ResolveInputs,
  locations: ReadonlyArray<string>,
  settings: Settings,
  maxFails: number | undefined
): string =>
  keyOf("resolve", [
    [inputs.request, inputs.implicits].map(textsOf),
    locations,
    inputs.filters.map(writeFilter),
    inputs.orderers,
    [inputs.requestedTime, inputs.building, inputs.testing, maxFails],
    settings.variant_select_mode,
    settings.error_on_missing_variant_requires,
    settings.allow_unversioned_packages,
    settings.prune_failed_graph,
    settings.plugins.package_repository.filesystem.package_filenames,
    ...(settings.solver_extensions ? ["solver_extensions"] : [])
  ])

// Long lists are lines of one string, which is many times quicker to decode. Stamps are only ever compared.
const cachedResolveSchema = once(() => {
  const { String: text, Struct } = Schema
  const texts = Schema.Array(text)
  /** Paths start with the number of their repository. */
  const stamped = Struct({
    paths: text,
    stamps: Schema.Unknown.pipe(Schema.filter(Array.isArray)) as Schema.Schema<unknown> as Schema.Schema<
      ReadonlyArray<unknown>
    >
  })
  const reason = Struct(
    { kind: Schema.Literal("conflict", "cycle", "missing-variant-requirement") },
    { key: text, value: Schema.Unknown }
  )
  const hint = Struct({ text, request: texts, options: texts })
  return Struct({
    /** The consulted families, and a hash of which repositories have them. */
    families: text,
    layout: Schema.Number,
    /** Whether names were suggested, so that every family counts. */
    hasSuggestions: Schema.Boolean,
    /** Family folders and the resolved packages' files; and the other files. */
    essential: stamped,
    passedOver: stamped,
    /** Packages that Python had a say in: a name, a version and what the solver saw. */
    computed: Schema.Array(Schema.Tuple(text, text, text)),
    /** Lines of a variant's index, its version and the path of its definition. */
    variants: text,
    ephemerals: texts,
    needsPython: Schema.Boolean,
    graph: text,
    failure: Schema.optional(
      Struct({
        description: text,
        reason: reason as unknown as Schema.Schema<Reason>,
        hint: Schema.optional(hint as Schema.Schema<Hint>)
      })
    )
  })
})

export type CachedResolve = ReturnType<typeof cachedResolveSchema>["Type"]

export const readCachedResolve = (text: string): CachedResolve | undefined =>
  Either.getOrUndefined(decodeJson(cachedResolveSchema(), text))

export const linesOf = (text: string): Array<string> => (text === "" ? [] : text.split("\n"))

/** Equal for two releases that the solver cannot tell apart. */
export const describeRelease = (release: Release | undefined): string => {
  const requirements =
    release &&
    Either.map(release.requirements, ({ shared, variants, extensions }) => [
      ...[shared, ...variants].map(textsOf),
      ...(extensions ? [extensionTexts(extensions)] : [])
    ])
  return JSON.stringify(
    [release?.timestamp, requirements].map(
      (part) =>
        part && Either.merge(Either.mapLeft<unknown, { message: string }, string>(part, ({ message }) => message))
    )
  )
}
