import * as Effect from "effect/Effect"
import type { Settings } from "../../domain/config/table.ts"
import { listed } from "../../domain/text/words.ts"
import type { Host } from "../../services/Host.ts"
import type { Output } from "../../services/Output.ts"
import { warn } from "../../workflows/site/messages.ts"

/** For options, by their spellings, that rez lets through where they do nothing. Scripts may give them, so they are no error. */
export const warnOfIdle = (
  settings: Settings,
  when: string,
  options: Readonly<Record<string, unknown>>
): Effect.Effect<void, never, Host | Output> => {
  const given = Object.keys(options).filter((name) => [options[name]].flat().some(Boolean))
  return given.length > 0
    ? warn(settings, `${listed(given)} ${given.length > 1 ? "have" : "has"} no effect ${when}`)
    : Effect.void
}
