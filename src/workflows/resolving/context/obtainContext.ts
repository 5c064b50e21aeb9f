import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { type Patch, patchedRequest } from "../../../domain/context/patch.ts"
import type { Site } from "../../site/site.ts"
import type { ResolveOptions } from "../resolve/inputs.ts"
import { type Resolved, requireSolved, resolve } from "../resolve/resolve.ts"
import { loadContext } from "./savedContext.ts"

export class NoContext extends Data.TaggedError("NoContext") {
  readonly code = "no-context"
  override get message(): string {
    return "this shell is not in a context"
  }
  get hint(): string {
    return "run this inside reeve env, or name a saved context"
  }
}

/** The named file, or else that of the context which the caller is in. */
export const contextFile = ({ environment }: Site, named: string | undefined): Effect.Effect<string, NoContext> => {
  const file = named ?? environment.REZ_RXT_FILE
  return file ? Effect.succeed(file) : new NoContext()
}

/** Loads `input` if there is one, and otherwise resolves. */
export const obtainContext = (site: Site, input: string | undefined, options: ResolveOptions, willLaunch = false) =>
  input === undefined
    ? resolve(site, options, willLaunch)
    : Effect.map(loadContext(site, input), (context): Resolved => ({ context }))

/** Resolves the request of a saved context, or of the caller's, with `options.request` laid over it. */
export const patchContext = (site: Site, input: string | undefined, patch: Patch, options: ResolveOptions) =>
  Effect.gen(function* () {
    const context = yield* loadContext(site, yield* contextFile(site, input))
    if (patch.strict || patch.rank) yield* requireSolved({ context })
    return yield* resolve(site, { ...options, request: yield* patchedRequest(context, options.request, patch) })
  })
