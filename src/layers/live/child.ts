import type { ChildProcess, StdioOptions } from "node:child_process"
import { closeSync, openSync, writeSync } from "node:fs"
import * as Effect from "effect/Effect"
import type { Environment } from "../../domain/text/expand.ts"
import { type Captured, ProcessError, type RunOptions } from "../../services/Process.ts"
import { writeAll } from "./Output.ts"

const ENDING_SIGNALS = ["SIGTERM", "SIGHUP"] as const
// A daemon that a build leaves behind keeps the pipes open, so they are not waited on for long.
const DRAIN_MILLISECONDS = 1000

const children = new Set<ChildProcess>()

/** A build that outlived reeve would go on writing where the next run builds. */
const endWithChildren = (signal: NodeJS.Signals): void => {
  for (const child of children) child.kill(signal)
  for (const each of ENDING_SIGNALS) process.off(each, endWithChildren)
  process.kill(process.pid, signal)
}

const track = (child: ChildProcess): (() => void) => {
  if (children.size === 0) for (const each of ENDING_SIGNALS) process.on(each, endWithChildren)
  children.add(child)
  return () => {
    children.delete(child)
    if (children.size === 0) for (const each of ENDING_SIGNALS) process.off(each, endWithChildren)
  }
}

const start = ([program = "", ...args]: ReadonlyArray<string>, { environment, folder, output }: RunOptions) => {
  const { spawn } = process.getBuiltinModule("node:child_process")
  const log = typeof output === "object" ? openSync(output.log, "a") : undefined
  const sink = log !== undefined && typeof output === "object" && !output.echo ? log : "pipe"
  const stdio: StdioOptions = output === "terminal" ? "inherit" : ["ignore", sink, sink]
  const env = folder ? { ...environment, PWD: folder } : environment
  const child = spawn(program, args, { env, cwd: folder, stdio })
  const text = { stdout: "", stderr: "" }
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream]?.setEncoding("utf8").on("data", (chunk: string) => {
      if (log === undefined) text[stream] += chunk
      else if (writeSync(log, chunk) >= 0) writeAll(2, chunk)
    })
  }
  if (log !== undefined) child.on("close", () => closeSync(log))
  return { child, text }
}

const reasonOf = (cause: unknown): string =>
  (cause as NodeJS.ErrnoException).code === "ENOENT" ? "it was not found" : (cause as Error).message

const failureOf = (argv: ReadonlyArray<string>) => (problem: string) =>
  new ProcessError({ program: argv[0] ?? "", problem, hint: "check that it is installed and works" })

export const detachChild = (argv: ReadonlyArray<string>, env: Environment): Effect.Effect<void, ProcessError> =>
  Effect.async((resume) => {
    const { spawn } = process.getBuiltinModule("node:child_process")
    // The launcher's descriptor is closed too, or the launcher would wait for this program to end.
    const stdio = Array.from({ length: 10 }, (_, i) => (i < 3 ? ("ignore" as const) : openSync("/dev/null", "r")))
    const child = spawn(argv[0] ?? "", argv.slice(1), { env, stdio, detached: true })
    for (const descriptor of stdio) if (descriptor !== "ignore") closeSync(descriptor)
    child
      .on("spawn", () => resume(Effect.void))
      .on("error", (cause) => resume(Effect.fail(failureOf(argv)(reasonOf(cause)))))
    child.unref()
  })

export const runChild = (argv: ReadonlyArray<string>, options: RunOptions): Effect.Effect<Captured, ProcessError> => {
  const failure = failureOf(argv)
  const started = Effect.try({ try: () => start(argv, options), catch: (cause) => failure(reasonOf(cause)) })
  return Effect.flatMap(started, ({ child, text }) =>
    Effect.async((resume) => {
      const untrack = track(child)
      const finish = (outcome: Effect.Effect<Captured, ProcessError>) => {
        untrack()
        resume(outcome)
      }
      child.on("error", (cause) => finish(Effect.fail(failure(reasonOf(cause)))))
      child.on("exit", () => {
        setTimeout(() => [child.stdout?.destroy(), child.stderr?.destroy()], DRAIN_MILLISECONDS).unref()
      })
      child.on("close", (status, signal) =>
        finish(
          status === null ? Effect.fail(failure(`it was ended by ${signal}`)) : Effect.succeed({ status, ...text })
        )
      )
      return Effect.sync(() => void child.kill())
    })
  )
}
