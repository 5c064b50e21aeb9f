import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { Environment } from "../../domain/text/expand.ts"
import { type Captured, type Launch, Process, ProcessError } from "../../services/Process.ts"

export type FakeProgram = (args: ReadonlyArray<string>, environment: Environment, input: string) => Partial<Captured>

export interface Processes {
  /** By path. */
  readonly programs: Readonly<Record<string, FakeProgram>>
  readonly running: ReadonlySet<number>
  /** Receives what is handed over. */
  readonly launches: Array<Launch>
}

export const ProcessMemory = ({ programs, running, launches }: Processes): Layer.Layer<Process> =>
  Layer.succeed(Process, {
    capture: ([program = "", ...args], { environment, input = "" }) =>
      Effect.suspend(() => {
        const fake = programs[program]
        if (fake) return Effect.succeed({ status: 0, stdout: "", stderr: "", ...fake(args, environment, input) })
        return Effect.fail(
          new ProcessError({ program, problem: "it was not found", hint: "describe it in `programs`" })
        )
      }),
    isRunning: (pid) => Effect.sync(() => running.has(pid)),
    handOver: (launch) => Effect.sync(() => void launches.push(launch))
  })
