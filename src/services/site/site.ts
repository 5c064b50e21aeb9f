import * as Effect from "effect/Effect"
import type { System } from "../../domain/config/system.ts"
import type { Settings } from "../../domain/config/table.ts"
import type { EnvironChanges } from "../../domain/python/protocol.ts"
import { withoutSecrets } from "../../domain/source/credentials.ts"
import type { Environment } from "../../domain/text/expand.ts"
import type { Fs } from "../Fs.ts"
import type { Host } from "../Host.ts"
import type { Lock } from "../Lock.ts"
import type { Memcache } from "../Memcache.ts"
import { Output } from "../Output.ts"
import type { Process } from "../Process.ts"
import type { Python } from "../Python.ts"

/** The services that the workflows are written against. */
export type Services = Fs | Host | Lock | Memcache | Output | Process | Python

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

export const say = (text: string): Effect.Effect<void, never, Output> =>
  Effect.flatMap(Output, (output) => output.report(`${withoutSecrets(text)}\n`))

export const warn = (settings: Settings, text: string): Effect.Effect<void, never, Output> =>
  settings.quiet ? Effect.void : Effect.flatMap(Output, (output) => output.report(`warning: ${text}\n`))

type DebugSetting = Exclude<Extract<keyof Settings, `debug_${string}`>, "debug_all" | "debug_none">

export const isDebugging = (settings: Settings, topic: DebugSetting): boolean =>
  !settings.quiet && !settings.debug_none && (settings.debug_all || settings[topic])

export const debug = (settings: Settings, topic: DebugSetting, text: string): Effect.Effect<void, never, Output> =>
  isDebugging(settings, topic) ? Effect.flatMap(Output, (output) => output.report(`debug: ${text}\n`)) : Effect.void
