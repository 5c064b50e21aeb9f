// What Python code asks of reeve while it runs.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { ownValue } from "../../../domain/collections/records.ts"
import type { System } from "../../../domain/config/system.ts"
import type { Settings } from "../../../domain/config/table.ts"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { parseTime } from "../../../domain/package/time.ts"
import { parseRequirement } from "../../../domain/requirement/requirement.ts"
import { expandWildcards, wildcardFamily } from "../../../domain/requirement/wildcards.ts"
import type { Interpreter } from "../../../domain/rex/interpreter.ts"
import type { Version } from "../../../domain/version/version.ts"
import type { Progress, Query, QueryAnswer } from "../../../domain/worker/protocol.ts"
import { VERSION_QUERIES } from "../../../domain/worker/versionQueries.ts"
import { calendar } from "../machine/clock.ts"
import { withComputedDefault } from "../machine/computedDefaults.ts"
import { countCores } from "../machine/cores.ts"
import type { Services } from "../site.ts"

/** A manifest has none of these, a settings file only `system`, and only commands have `environmentAt`. */
export interface QueryScope {
  readonly system?: System
  readonly settings?: Settings
  /** With no `paths`, in the repositories of the resolve. */
  readonly versionsOf?: (
    family: string,
    paths: ReadonlyArray<string>
  ) => Effect.Effect<ReadonlyArray<Version>, InvalidFile, Services>
  readonly environmentAt?: (progress: Progress) => Interpreter
}

type Failure = { readonly message: string }

const refuse = (message: string): Either.Either<never, Failure> => Either.left({ message })

const answer = (scope: QueryScope, { ask, args, progress }: Query): Effect.Effect<unknown, Failure, Services> => {
  const [first = "", ...others] = args
  const aboutVersions = ownValue(VERSION_QUERIES, ask)
  if (aboutVersions) return aboutVersions(first, others[0] ?? "")
  if (ask === "system" && scope.system) return Effect.succeed(scope.system)
  if (ask === "time") return Effect.flatMap(calendar, (now) => parseTime(first, now))
  if (ask === "cores") return countCores(first)
  if (ask === "setting" && scope.settings) {
    if (!Object.hasOwn(scope.settings, first)) return refuse(`reeve has no setting called ${first}`)
    const { settings } = scope
    const given = Either.try({ try: () => settings[first as keyof Settings], catch: (unread) => unread as Failure })
    return Effect.flatMap(given, (value) => withComputedDefault(settings, first, value))
  }
  if (ask === "expand_requirement" && scope.versionsOf) {
    return scope.versionsOf(wildcardFamily(first), others).pipe(
      Effect.flatMap((versions) => parseRequirement(expandWildcards(first, versions))),
      Effect.map(({ text }) => text)
    )
  }
  const environment = progress && scope.environmentAt?.(progress)
  if (environment && ask === "variable") return Effect.succeed(environment.get(first) ?? null)
  if (environment && ask === "variable_names") return Effect.succeed(environment.names())
  if (environment && ask === "expand") return Effect.succeed(environment.expand([[false, first]]))
  return refuse(`${ask} is not available at this point`)
}

export const answerQuery = (scope: QueryScope, query: Query): Effect.Effect<QueryAnswer, never, Services> =>
  Effect.match(answer(scope, query), {
    onFailure: ({ message }) => ({ error: message }),
    onSuccess: (value) => ({ value })
  })
