// What reeve says on standard error, as far as the settings allow.

import * as Effect from "effect/Effect"
import * as FiberRef from "effect/FiberRef"
import type { Settings } from "../../domain/config/table.ts"
import { type Paint, PLAIN, painter, type Role } from "../../domain/text/colour.ts"
import { withoutSecrets } from "../../domain/text/credentials.ts"
import { Host } from "../../services/Host.ts"
import { Output } from "../../services/Output.ts"
import { showsProgress } from "../support/terminal/statusLine.ts"

export const say = (text: string): Effect.Effect<void, never, Output> =>
  Effect.flatMap(Output, (output) => output.report(`${withoutSecrets(text)}\n`))

/** Those last loaded, for the colours of an error that ends the command. */
export const settingsInForce = FiberRef.unsafeMake<Settings | undefined>(undefined)

/** Set by the `-v` of a command that has nothing more of its own to say. */
export const isVerbose = FiberRef.unsafeMake(false)

export const painterFor = (settings: Settings, stream: "stdout" | "stderr"): Effect.Effect<Paint, never, Host> =>
  Effect.map(Host, (host) => {
    const isWanted = () => !host.environment.NO_COLOR && host[`${stream}IsTerminal`]()
    return settings.color_enabled === "force" || (settings.color_enabled && isWanted()) ? painter(settings) : PLAIN
  })

const sayAs = (settings: Settings, role: Role, text: string): Effect.Effect<void, never, Host | Output> =>
  Effect.flatMap(painterFor(settings, "stderr"), (paint) =>
    Effect.flatMap(Output, (output) => output.report(`${paint(role, text)}\n`))
  )

export const warn = (settings: Settings, text: string): Effect.Effect<void, never, Host | Output> =>
  settings.quiet ? Effect.void : sayAs(settings, "warning", `warning: ${text}`)

export const showProgress = (settings: Settings, text: string): Effect.Effect<void, never, Host | Output> =>
  Effect.flatMap(Host, (host) =>
    showsProgress(settings) && host.stderrIsTerminal() ? sayAs(settings, "info", text) : Effect.void
  )

type Topic<Kind extends string> = Exclude<
  Extract<keyof Settings, `${Kind}_${string}`>,
  `${Kind}_${"all" | "none" | "fore" | "back" | "styles"}`
>

export const warnsOf = (settings: Settings, topic: Topic<"warn">): boolean =>
  !settings.warn_none && (settings.warn_all || settings[topic])

export const isDebugging = (settings: Settings, topic: Topic<"debug">): boolean =>
  !settings.quiet && !settings.debug_none && (settings.debug_all || settings[topic])

export const debug = (
  settings: Settings,
  topic: Topic<"debug">,
  text: string
): Effect.Effect<void, never, Host | Output> =>
  isDebugging(settings, topic) ? sayAs(settings, "debug", `debug: ${text}`) : Effect.void

/** A warning of the commands of a home, which read no settings. */
export const caution = (text: string): Effect.Effect<void, never, Output> => say(`warning: ${text}`)
