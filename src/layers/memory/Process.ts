import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { Environment } from "../../domain/text/expand.ts"
import { type Captured, type Launch, Process, ProcessError } from "../../services/Process.ts"
import type { MemoryDisk } from "./MemoryDisk.ts"

export type FakeProgram = (
  args: ReadonlyArray<string>,
  environment: Environment,
  input: string,
  folder?: string
) => Partial<Captured>

export interface Processes {
  /** By path. */
  readonly programs: Readonly<Record<string, FakeProgram>>
  readonly running: ReadonlySet<number>
  /** Receives what is handed over. */
  readonly launches: Array<Launch>
  /** Receives logs. */
  readonly disk: MemoryDisk
}

export const ProcessMemory = ({ programs, running, launches, disk }: Processes): Layer.Layer<Process> => {
  const call = (
    [program = "", ...args]: ReadonlyArray<string>,
    environment: Environment,
    input = "",
    folder?: string
  ) =>
    Effect.suspend(() => {
      const fake = programs[program]
      if (fake) return Effect.succeed({ status: 0, stdout: "", stderr: "", ...fake(args, environment, input, folder) })
      return Effect.fail(new ProcessError({ program, problem: "it was not found", hint: "describe it in `programs`" }))
    })
  return Layer.succeed(Process, {
    capture: (argv, { environment, input }) => call(argv, environment, input),
    run: (argv, { environment, folder, output }) =>
      Effect.map(call(argv, environment, "", folder), (captured) => {
        if (typeof output === "object") {
          disk.put(output.log, `${disk.text(output.log) ?? ""}${captured.stdout}${captured.stderr}`)
        }
        return output ? { status: captured.status, stdout: "", stderr: "" } : captured
      }),
    detach: (argv, environment) => Effect.asVoid(call(argv, environment)),
    isRunning: (pid) => Effect.sync(() => running.has(pid)),
    handOver: (launch) => Effect.sync(() => void launches.push(launch))
  })
}
