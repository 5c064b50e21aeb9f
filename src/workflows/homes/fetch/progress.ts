import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import { Host } from "../../../services/Host.ts"
import { Output } from "../../../services/Output.ts"

const ERASE_LINE = "\r\x1b[K"
// A line that wraps cannot be erased.
const WIDTH = 78

/** What each fetch under way has to say, by source name. */
export type Progress = Map<string, string>

export const describeBytes = (bytes: number, total: number | undefined): string =>
  total ? `${Math.floor((100 * bytes) / total)}%` : `${(bytes / 1e6).toFixed(1)} MB`

/** On a terminal, keeps one line up to date during the work. */
export const showingProgress = <A, E, R>(
  work: (progress: Progress) => Effect.Effect<A, E, R>
): Effect.Effect<A, E, R | Host | Output> =>
  Effect.gen(function* () {
    const host = yield* Host
    const output = yield* Output
    const progress: Progress = new Map()
    if (host.environment.TERM === "dumb" || !host.stderrIsTerminal()) return yield* work(progress)
    const draw = Effect.suspend(() => {
      const line = [...progress].map(([name, state]) => `${name} ${state}`.trimEnd()).join(", ")
      // The cursor goes back to the start, so that a message or git's prompt overwrites the line.
      return line ? output.report(`${ERASE_LINE}${`fetching ${line}`.slice(0, WIDTH)}\r`) : Effect.void
    })
    const drawing = yield* Effect.fork(Effect.forever(Effect.delay(draw, "100 millis")))
    return yield* Effect.ensuring(work(progress), Effect.andThen(Fiber.interrupt(drawing), output.report(ERASE_LINE)))
  })
