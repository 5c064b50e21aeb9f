import type { ChildProcess, StdioOptions } from "node:child_process"
import { closeSync, openSync } from "node:fs"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Environment } from "../../domain/text/expand.ts"
import { type Captured, ProcessError, type RunOptions } from "../../services/Process.ts"
import { marked, signalFamily, stopFamily } from "./descendants.ts"
import { writeAll } from "./Output.ts"
import { afterPendingSignals, catchesSignals, isEnding } from "./signals.ts"

const PASSED_ON = ["SIGTERM", "SIGHUP"] as const
// A daemon that a build leaves behind keeps the pipes open, so they are not waited on for long.
export const DRAIN_MILLISECONDS = 1000
const SAME_SIGNAL_MILLISECONDS = 100

const children = new Set<ChildProcess>()

/** Where nothing catches signals, a child that outlived reeve would go on writing where the next run does. */
const endWithChildren = (signal: NodeJS.Signals): void => {
  for (const child of children) signalFamily(child, signal)
  for (const each of PASSED_ON) process.off(each, endWithChildren)
  process.kill(process.pid, signal)
}

export const track = (child: ChildProcess): (() => void) => {
  if (catchesSignals()) return () => undefined
  if (children.size === 0) for (const each of PASSED_ON) process.on(each, endWithChildren)
  children.add(child)
  return () => {
    children.delete(child)
    if (children.size === 0) for (const each of PASSED_ON) process.off(each, endWithChildren)
  }
}

interface ChildOptions extends RunOptions {
  /** The caller's own folder, where that is not this process's. */
  readonly startsIn?: string
}

const start = ([program = "", ...args]: ReadonlyArray<string>, options: ChildOptions, input: string) => {
  const { environment, folder, output } = options
  const { spawn } = process.getBuiltinModule("node:child_process")
  const log = typeof output === "object" ? openSync(output.log, "a") : undefined
  const sink = log !== undefined && typeof output === "object" && !output.echo ? log : "pipe"
  const stdio: StdioOptions = output === "terminal" ? "inherit" : [input ? "pipe" : "ignore", sink, sink]
  const env = marked(folder ? { ...environment, PWD: folder } : environment)
  // A program that helps to undo the work is kept out of the reach of a second Ctrl-C.
  const child = spawn(program, args, {
    env,
    cwd: folder ?? options.startsIn,
    stdio,
    detached: isEnding() && output !== "terminal"
  })
  child.stdin?.on("error", () => undefined).end(input)
  const text = { stdout: "", stderr: "" }
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream]?.setEncoding("utf8").on("data", (chunk: string) => {
      if (log === undefined) text[stream] += chunk
      else for (const descriptor of [log, 2]) writeAll(descriptor, chunk)
    })
  }
  if (log !== undefined) child.on("close", () => closeSync(log))
  return { child, text, env }
}

export const reasonOf = (cause: unknown): string =>
  (cause as NodeJS.ErrnoException).code === "ENOENT" ? "it was not found" : (cause as Error).message

export const failureOf = (argv: ReadonlyArray<string>) => (problem: string) =>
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

/** A program that was ended by one of the ending signals, or a shell that reports so. */
const wasSignalled = (status: number | null): boolean => status === null || [129, 130, 143].includes(status)

export const runChild = (
  argv: ReadonlyArray<string>,
  options: ChildOptions,
  input = ""
): Effect.Effect<Captured, ProcessError> => {
  const failure = failureOf(argv)
  const outcomeOf = ({ child, text }: ReturnType<typeof start>) =>
    new Promise<Effect.Effect<Captured, ProcessError>>((resolve) => {
      const untrack = track(child)
      child.on("error", (cause) => resolve(failure(reasonOf(cause))))
      child.on("exit", () => {
        setTimeout(() => [child.stdout?.destroy(), child.stderr?.destroy()], DRAIN_MILLISECONDS).unref()
      })
      child.on("close", (status, signal) => {
        untrack()
        const finish = () =>
          resolve(status === null ? failure(`it was ended by ${signal}`) : Effect.succeed({ status, ...text }))
        // The signal that ended the child may be on its way to reeve, and must not be taken for a failure.
        if (catchesSignals() && wasSignalled(status)) setTimeout(finish, SAME_SIGNAL_MILLISECONDS)
        else afterPendingSignals(finish)
      })
    })
  // In one step: if the fiber yielded in between, a quick program would end before anything listened.
  const startAndListen = () => {
    const started = start(argv, options, input)
    return { ...started, outcome: outcomeOf(started) }
  }
  return Effect.acquireUseRelease(
    Effect.try({ try: startAndListen, catch: (cause) => failure(reasonOf(cause)) }),
    ({ outcome }) => Effect.flatten(Effect.promise(() => outcome)),
    // The caller may go on to restore the folder that they write to.
    ({ child, env }, exit) => (Exit.isSuccess(exit) ? Effect.void : Effect.promise(() => stopFamily(child, env)))
  )
}
