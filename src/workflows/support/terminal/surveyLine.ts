import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Settings } from "../../../domain/config/table.ts"
import type { Host } from "../../../services/Host.ts"
import type { Output } from "../../../services/Output.ts"
import { withProgressLine } from "./statusLine.ts"

const MILLISECONDS_BETWEEN_BREATHS = 100

export interface SurveyLine {
  /** Says how far the work has come, and breathes. */
  readonly show: (activity: string, done: number, total: number) => Effect.Effect<void>
  /** Work that never waits has to call this often, or neither the line's timer nor a signal gets its turn. */
  readonly breathe: Effect.Effect<void>
}

/** On a terminal, shows the progress of work that goes through many items. */
export const withSurveyLine = <A, E, R>(
  settings: Settings,
  work: (line: SurveyLine) => Effect.Effect<A, E, R>
): Effect.Effect<A, E, R | Host | Output> =>
  Effect.flatMap(Clock.currentTimeMillis, (started) => {
    let text = ""
    let breathed = started
    const breathe = Effect.flatMap(Clock.currentTimeMillis, (now) => {
      if (now - breathed < MILLISECONDS_BETWEEN_BREATHS) return Effect.void
      breathed = now
      return Effect.sleep("1 millis")
    })
    const show: SurveyLine["show"] = (activity, done, total) =>
      Effect.suspend(() => {
        text = `${activity}: ${done} of ${total}`
        return breathe
      })
    return withProgressLine(settings, () => text, work({ show, breathe }))
  })
