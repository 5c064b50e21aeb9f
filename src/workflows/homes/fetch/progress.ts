import * as Effect from "effect/Effect"
import type { Host } from "../../../services/Host.ts"
import type { Output } from "../../../services/Output.ts"
import { withStatusLine } from "../../support/terminal/statusLine.ts"

/** What each fetch under way has to say, by source name. */
export type Progress = Map<string, string>

export const describeBytes = (bytes: number, total: number | undefined): string =>
  total ? `${Math.floor((100 * bytes) / total)}%` : `${(bytes / 1e6).toFixed(1)} MB`

/** On a terminal, keeps one line up to date during the work. */
export const showingProgress = <A, E, R>(
  work: (progress: Progress) => Effect.Effect<A, E, R>
): Effect.Effect<A, E, R | Host | Output> =>
  Effect.suspend(() => {
    const progress: Progress = new Map()
    const describe = () => {
      const line = [...progress].map(([name, state]) => `${name} ${state}`.trimEnd()).join(", ")
      return line && `fetching ${line}`
    }
    return withStatusLine(describe, work(progress))
  })
