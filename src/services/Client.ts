import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Environment } from "../domain/text/expand.ts"
import type { Host } from "./Host.ts"
import type { Python } from "./Python.ts"

/** The program at the other end of `reeve serve`. */
export class Client extends Context.Tag("reeve/Client")<
  Client,
  {
    /** Its next line, or undefined once it has gone. */
    readonly receive: Effect.Effect<string | undefined>
    readonly send: (line: string) => Effect.Effect<void>
    /** The machine as a caller with these variables and this folder sees it, with a Python that nothing else has used. */
    readonly machineOf: (
      environment: Environment,
      folder: string
    ) => Effect.Effect<Context.Context<Host | Python>, never, Scope.Scope>
  }
>() {}
