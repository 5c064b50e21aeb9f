import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { Environment } from "../../domain/text/expand.ts"
import {
  type Captured,
  type Launch,
  noWorkingFolder,
  Process,
  ProcessError,
  type Running,
  type StartOptions
} from "../../services/Process.ts"
import type { MemoryDisk } from "./MemoryDisk.ts"

export type FakeProgram = (
  args: ReadonlyArray<string>,
  environment: Environment,
  input: string,
  folder?: string
) => Partial<Captured> | ProcessError

/** Says what its own PATH is, which every launch asks, and refuses to pretend that it ran anything else. */
export const absentShell: FakeProgram = (args) =>
  args.join(" ") === '-c echo "$PATH"'
    ? { stdout: "/usr/bin:/bin\n" }
    : new ProcessError({
        program: "/bin/bash",
        problem: "a studio in memory has no shell, which builds, aliases, source() and command() need",
        hint: "describe /bin/bash in `programs`, or test this on a real machine"
      })

const FIRST_PID = 2000

const joined = async (input: StartOptions["input"] = ""): Promise<string> => {
  if (typeof input === "string") return input
  let text = ""
  for await (const chunk of input) text += chunk
  return text
}

/** A stand-in has ended by the time that anyone can look. */
const ended = (pid: number, captured: Captured): Running => {
  const unread = { ...captured }
  const streamOf = (name: "stdout" | "stderr") => ({
    async *[Symbol.asyncIterator]() {
      const text = unread[name]
      unread[name] = ""
      if (text) yield text
    }
  })
  return {
    pid,
    stdout: streamOf("stdout"),
    stderr: streamOf("stderr"),
    wait: () => Effect.sync(() => ({ ...unread })),
    kill: () => Effect.void
  }
}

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
    Effect.suspend((): Effect.Effect<Captured, ProcessError> => {
      const fake = programs[program]
      if (!fake) return new ProcessError({ program, problem: "it was not found", hint: "describe it in `programs`" })
      const result = fake(args, environment, input, folder)
      return result instanceof ProcessError ? result : Effect.succeed({ status: 0, stdout: "", stderr: "", ...result })
    })
  const run = (argv: ReadonlyArray<string>, { environment, folder, output, detach }: StartOptions, input = "") =>
    Effect.map(call(argv, environment, input, folder), (captured) => {
      if (typeof output === "object") {
        disk.put(output.log, `${disk.text(output.log) ?? ""}${captured.stdout}${captured.stderr}`)
      }
      return output || detach ? { ...captured, stdout: "", stderr: "" } : captured
    })
  const launch = (argv: ReadonlyArray<string>, options: StartOptions) =>
    Effect.gen(function* () {
      const { folder, input } = options
      if (folder && disk.node(disk.real(folder))?.kind !== "folder")
        return yield* noWorkingFolder(argv[0] ?? "", folder)
      return yield* run(argv, options, yield* Effect.promise(() => joined(input)))
    })
  let nextPid = FIRST_PID
  return Layer.succeed(Process, {
    capture: (argv, { environment, input }) => call(argv, environment, input),
    run: (argv, options) => (options.isLaunch ? launch(argv, options) : run(argv, options)),
    start: (argv, options) => Effect.map(launch(argv, options), (captured) => ended(nextPid++, captured)),
    detach: (argv, environment) => Effect.asVoid(call(argv, environment)),
    isRunning: (pid) => Effect.sync(() => running.has(pid)),
    handOver: (launch) => Effect.sync(() => void launches.push(launch))
  })
}
