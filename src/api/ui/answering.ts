// Runs one question of the page, with the settings as they are now and a Python of its own, which ends with it.
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { Failure } from "../../domain/errors/errors.ts"
import { REEVE_VERSION } from "../../domain/product/versions.ts"
import type { Problem, Replies, Reply } from "../../domain/ui/replies.ts"
import type { Query } from "../../domain/ui/source.ts"
import { Client } from "../../services/Client.ts"
import { Host } from "../../services/Host.ts"
import { Output } from "../../services/Output.ts"
import { withOneLookAtRemotes } from "../../workflows/resolving/remote/openRemote.ts"
import { usingSettings, withSettings } from "../../workflows/site/settings/unread.ts"
import { siteLoader } from "../serve/callersSite.ts"
import { complete, dependants, families, packageDetails, versions } from "./browsing.ts"
import { type Endpoint, problemOf } from "./endpoint.ts"
import { check, impact } from "./reports.ts"
import { compare, graph, resolveSummary, rxt, variables, why } from "./resolving.ts"

export const endpointsFor = (
  contexts: ReadonlyArray<string>
): { readonly [Name in keyof Replies]: Endpoint<Name> } => ({
  site: () => Effect.succeed({ version: REEVE_VERSION, contexts }),
  families,
  versions,
  package: packageDetails,
  dependants,
  complete,
  resolve: resolveSummary,
  why,
  variables,
  graph,
  rxt,
  compare,
  check,
  impact
})

/** A look at a resolve is no use of it, so the site's broker hears of none. */
const ONLY_LOOKING = { context_tracking_host: "", color_enabled: false }

const problemIn = (cause: Cause.Cause<Failure>): Problem =>
  Option.match(Cause.failureOption(cause), {
    onSome: problemOf,
    onNone: () => ({ message: String(Cause.squash(cause)), hint: "this is a fault in reeve; please report it" })
  })

export const answerer = () => {
  const siteOf = siteLoader()
  return (endpoint: Endpoint<keyof Replies>, query: Query) =>
    Effect.gen(function* () {
      const warnings = new Set<string>()
      const keepWarning = (text: string) =>
        Effect.sync(() => void (text.startsWith("warning: ") && warnings.add(text.slice("warning: ".length).trim())))
      const working = Effect.gen(function* () {
        const { environment, workingFolder } = yield* Host
        const site = withSettings(yield* siteOf({ environ: environment, folder: workingFolder }), ONLY_LOOKING)
        const machine = yield* (yield* Client).machineOf(site.environment, workingFolder)
        return yield* endpoint(site, query).pipe(
          Effect.updateService(Host, (host) => ({ ...host, stderrIsTerminal: () => false })),
          Effect.provide(machine)
        )
      })
      const outcome = yield* working.pipe(
        usingSettings,
        withOneLookAtRemotes,
        Effect.scoped,
        Effect.provideService(Output, { print: () => Effect.void, report: keepWarning }),
        Effect.matchCause({ onSuccess: (value) => ({ value }), onFailure: (cause) => ({ problem: problemIn(cause) }) })
      )
      return { ...outcome, warnings: [...warnings] } satisfies Reply<unknown>
    })
}
