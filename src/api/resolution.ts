// What the public functions share: the settings, and the context behind a resolution.
import * as Effect from "effect/Effect"
import type { InvalidVariable } from "../domain/config/variables.ts"
import type { Context } from "../domain/context/context.ts"
import { resolveData } from "../domain/context/summary.ts"
import { type InvalidFile, type InvalidText, Refusal, type ResolveFailed } from "../domain/errors/errors.ts"
import { textsOf } from "../domain/requirement/requirement.ts"
import type { FsError } from "../services/Fs.ts"
import type { ProcessError } from "../services/Process.ts"
import * as Resolving from "../workflows/resolving/resolve/resolve.ts"
import { loadSite } from "../workflows/site/settings/loadSite.ts"
import { usingSettings } from "../workflows/site/settings/unread.ts"
import type { Services, Site } from "../workflows/site/site.ts"

export type ReeveError = FsError | InvalidFile | InvalidText | InvalidVariable | ProcessError | Refusal | ResolveFailed

/** A resolve. Only one that `resolve` or `loadContext` gave can be passed on. */
export interface Resolution {
  readonly request: ReadonlyArray<string>
  /** In the order that their commands run. A package of a combined family file has no root. */
  readonly packages: ReadonlyArray<{
    readonly name: string
    readonly version: string
    readonly variant: number | null
    readonly root: string | null
  }>
  readonly ephemerals: ReadonlyArray<string>
  /** With `solver_extensions`, the versions that packages stand for. */
  readonly provided?: ReadonlyArray<{
    readonly name: string
    readonly version: string
    readonly by: ReadonlyArray<{ readonly name: string; readonly version: string }>
  }>
}

const contexts = new WeakMap<Resolution, Context>()

export const resolutionOf = (resolved: Resolving.Resolved) =>
  Effect.map(Resolving.requireSolved(resolved), () => {
    const { status: _, ...data } = resolveData(resolved.context)
    const resolution: Resolution = { request: textsOf(resolved.context.request), ...data }
    contexts.set(resolution, resolved.context)
    return resolution
  })

export const withSite = <A, E = never>(
  work: (site: Site) => Effect.Effect<A, E | ReeveError, Services>
): Effect.Effect<A, E | ReeveError, Services> => usingSettings(Effect.flatMap(loadSite, work))

export const withContext = <A, E = never>(
  resolution: Resolution,
  work: (site: Site, context: Context) => Effect.Effect<A, E | ReeveError, Services>
): Effect.Effect<A, E | ReeveError, Services> => {
  const context = contexts.get(resolution)
  return withSite<A, E>((site) =>
    context
      ? work(site, context)
      : new Refusal({
          code: "invalid-value",
          problem: "this is a copy of a resolution",
          hint: "pass on what resolve or loadContext gave"
        })
  )
}
