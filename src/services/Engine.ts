import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { Refusal } from "../domain/errors/errors.ts"
import type { FsError } from "./Fs.ts"

export interface EngineLimits {
  readonly idleSeconds: number
  readonly megabytes: number
}

export interface EngineStatus {
  readonly pid: number
  /** How many commands it has run for callers. */
  readonly served: number
  /** Its resident memory. */
  readonly megabytes: number
  readonly folder: string
}

/** The resident engine of this user and this build of reeve. */
export class Engine extends Context.Tag("reeve/Engine")<
  Engine,
  {
    /** Undefined if none runs. One that does not answer is a failure. */
    readonly status: Effect.Effect<EngineStatus | undefined, Refusal | FsError>
    /** Complete once an engine answers. If one runs already, it keeps its own limits. */
    readonly start: (limits: EngineLimits) => Effect.Effect<EngineStatus, Refusal | FsError>
    /** Complete once it has gone, even if it was frozen. Gives whether one ran. */
    readonly stop: Effect.Effect<boolean, Refusal | FsError>
  }
>() {}
