import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { ResolveInputs } from "../../../domain/context/context.ts"
import type { InvalidFile, InvalidText } from "../../../domain/errors/errors.ts"
import { extendFilters, parseFilter, type WrittenFilter } from "../../../domain/package/filter.ts"
import { parseTime } from "../../../domain/package/time.ts"
import { parseRequirements } from "../../../domain/requirement/requirement.ts"
import type { Question } from "../../../domain/solver/questions.ts"
import type { Progress } from "../../../domain/solver/trace.ts"
import { expandHome } from "../../../domain/text/expand.ts"
import { Host } from "../../../services/Host.ts"
import { calendar } from "../../site/machine/clock.ts"
import type { Services, Site } from "../../site/site.ts"

import { readableLocationOf } from "../repository/location.ts"
import type { Repositories } from "../repository/Repositories.ts"
import type { ScriptOrderers } from "./customOrderers.ts"

/** Sees each question of a search before it is answered. False stops the search, as a time limit does. */
export type Watch = (
  question: Question,
  progress: Progress,
  repositories: Repositories
) => Effect.Effect<boolean, never, Services>

/** A request as the user gave it. Whatever is left out comes from the settings. */
export interface ResolveOptions {
  readonly request: ReadonlyArray<string>
  readonly paths?: ReadonlyArray<string> | undefined
  readonly noImplicit?: boolean
  readonly noLocal?: boolean
  readonly noFilters?: boolean
  /** In place of `package_filter` and `package_orderers`. */
  readonly filters?: ReadonlyArray<WrittenFilter> | undefined
  readonly orderers?: ResolveInputs["orderers"] | undefined
  /** Answers for the orderers whose classes are in the calling program. */
  readonly scriptOrderers?: ScriptOrderers | undefined
  readonly exclude?: ReadonlyArray<string>
  readonly include?: ReadonlyArray<string>
  readonly time?: string | undefined
  readonly building?: boolean
  readonly testing?: boolean
  readonly noCache?: boolean
  /** Leaves a package that a killed command left half changed as it is, with a warning. */
  readonly noRepairs?: boolean
  readonly noPackageCache?: boolean
  /** `sync` or `async`. */
  readonly packageCacheMode?: string | undefined
  readonly maxFails?: number | undefined
  readonly timeLimit?: number | undefined
  /** From 1 to 3, how much of the search is printed. */
  readonly verbosity?: number
  readonly noPassive?: boolean
  readonly stats?: boolean
  readonly watch?: Watch | undefined
}

export const searchPath = (site: Site, options: Pick<ResolveOptions, "paths" | "noLocal">) =>
  Effect.gen(function* () {
    const { settings, localRepository } = site
    const { homeOf } = yield* Host
    const paths = options.paths?.map((path) => expandHome(path, homeOf)) ?? settings.packages_path
    if (!options.noLocal || options.paths) return paths
    return yield* Effect.filter(paths, (path) =>
      Effect.map(readableLocationOf(site, path), (location) => location !== localRepository)
    )
  })

export const resolveInputs = (
  site: Site,
  options: ResolveOptions
): Effect.Effect<ResolveInputs, InvalidText | InvalidFile, Services> =>
  Effect.gen(function* () {
    const { settings } = site
    const configured = options.noFilters ? [] : [options.filters ?? settings.package_filter ?? []].flat()
    const parsed = yield* Either.all({
      request: parseRequirements(options.request),
      implicits: parseRequirements(options.noImplicit ? [] : settings.implicit_packages),
      filters: Either.zipWith(
        Either.all(configured.map(parseFilter)),
        parseFilter({ excludes: options.exclude, includes: options.include }),
        extendFilters
      ),
      requestedTime: parseTime(options.time ?? "0", yield* calendar)
    })
    return {
      ...parsed,
      requestedTime: parsed.requestedTime || undefined,
      paths: yield* searchPath(site, options),
      orderers: [options.orderers ?? settings.package_orderers ?? []].flat(),
      building: options.building ?? false,
      testing: options.testing ?? false
    }
  })
