import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { Settings } from "../../../domain/config/table.ts"
import { Host } from "../../../services/Host.ts"
import { Output } from "../../../services/Output.ts"

const ERASE_LINE = "\r\x1b[K"
// A line that wraps cannot be erased.
const WIDTH = 78

/** On a terminal, keeps one line up to date during the work. An empty one is not drawn. */
export const withStatusLine = <A, E, R>(
  describe: () => string,
  work: Effect.Effect<A, E, R>
): Effect.Effect<A, E, R | Host | Output> =>
  Effect.gen(function* () {
    const host = yield* Host
    const output = yield* Output
    if (host.environment.TERM === "dumb" || !host.stderrIsTerminal()) return yield* work
    const draw = Effect.suspend(() => {
      const line = describe()
      // The cursor goes back to the start, so that a message or git's prompt overwrites the line.
      return line ? output.report(`${ERASE_LINE}${line.slice(0, WIDTH)}\r`) : Effect.void
    })
    yield* draw
    const drawing = yield* Effect.fork(Effect.forever(Effect.delay(draw, "100 millis")))
    return yield* Effect.ensuring(work, Effect.andThen(Fiber.interrupt(drawing), output.report(ERASE_LINE)))
  })

export const showsProgress = ({ show_progress, quiet }: Settings): boolean => show_progress && !quiet

/** The same, unless the site's settings turn progress off. */
export const withProgressLine = <A, E, R>(settings: Settings, describe: () => string, work: Effect.Effect<A, E, R>) =>
  showsProgress(settings) ? withStatusLine(describe, work) : work
