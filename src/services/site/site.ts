import * as Effect from "effect/Effect"
import type { System } from "../../domain/config/system.ts"
import type { Settings } from "../../domain/config/table.ts"
import type { EnvironChanges } from "../../domain/python/protocol.ts"
import type { Environment } from "../../domain/text/expand.ts"
import type { Fs } from "../Fs.ts"
import type { Host } from "../Host.ts"
import { Output } from "../Output.ts"
import type { Process } from "../Process.ts"
import type { Python } from "../Python.ts"

/** The services that the workflows are written against. */
export type Services = Fs | Host | Output | Process | Python

/** The settings and the machine that a command runs under. Workflows take it as an argument. */
export interface Site {
  readonly settings: Settings
  readonly system: System
  /** The caller's, with `environChanges`. */
  readonly environment: Environment
  /** What Python settings files did to `os.environ`. */
  readonly environChanges: EnvironChanges
  /** The real path of `local_packages_path`. */
  readonly localRepository: string
}

export const warn = (settings: Settings, text: string): Effect.Effect<void, never, Output> =>
  settings.quiet ? Effect.void : Effect.flatMap(Output, (output) => output.report(`warning: ${text}\n`))
