// Launches for a program that embeds reeve. The command line has no use for them, and its bundle leaves them out.
import type { ChildProcess } from "node:child_process"
import { closeSync, openSync, statSync } from "node:fs"
import * as Effect from "effect/Effect"
import type { Environment } from "../../domain/text/expand.ts"
import {
  type Captured,
  noWorkingFolder,
  type Process,
  ProcessError,
  type Running,
  runToEnd,
  type StartOptions
} from "../../services/Process.ts"
import { DRAIN_MILLISECONDS, failureOf, reasonOf, track } from "./child.ts"
import { marked, signalFamily, stopFamily } from "./descendants.ts"

export const withStarting = (processes: Process["Type"]): Process["Type"] => ({
  ...processes,
  start: startChild,
  run: (argv, options) => (options.isLaunch ? runToEnd(startChild(argv, options)) : processes.run(argv, options))
})

const signalNumbers = (): Readonly<Record<string, number>> => process.getBuiltinModule("node:os").constants.signals

/** Takes all that a pipe gives, and keeps it until it is read. */
class Unread implements AsyncIterable<string> {
  text = ""
  private isOpen: boolean
  private readonly readers: Array<() => void> = []

  constructor(pipe: ChildProcess["stdout"]) {
    this.isOpen = pipe !== null
    pipe?.setEncoding("utf8").on("data", (chunk: string) => {
      this.text += chunk
      this.wakeReaders()
    })
    pipe?.on("close", () => {
      this.isOpen = false
      this.wakeReaders()
    })
  }

  private wakeReaders(): void {
    for (const wake of this.readers.splice(0)) wake()
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    while (this.text || this.isOpen) {
      const text = this.text
      this.text = ""
      if (text) yield text
      else await new Promise<void>((wake) => this.readers.push(wake))
    }
  }
}

const spawnChild = ([program = "", ...args]: ReadonlyArray<string>, env: Environment, options: StartOptions) => {
  const { folder, output, input, detach } = options
  if (folder && !statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw noWorkingFolder(program, folder)
  const log = typeof output === "object" ? openLog(program, output.log) : undefined
  const terminal = output === "terminal" ? "inherit" : undefined
  const sink = log ?? terminal ?? (detach ? "ignore" : "pipe")
  const source = input === undefined ? (terminal ?? "ignore") : "pipe"
  try {
    const { spawn } = process.getBuiltinModule("node:child_process")
    return spawn(program, args, { env, cwd: folder, stdio: [source, sink, sink], detached: detach === true })
  } finally {
    if (log !== undefined) closeSync(log)
  }
}

const openLog = (program: string, log: string): number => {
  try {
    return openSync(log, "a")
  } catch (cause) {
    const problem = `its log ${log} cannot be written (${(cause as NodeJS.ErrnoException).code})`
    throw new ProcessError({ program, problem, hint: "check the log's folder, or give another log" })
  }
}

/** Rejects only if the source does. A program is free to end without reading its input. */
const feed = async (stdin: NonNullable<ChildProcess["stdin"]>, input: StartOptions["input"] = ""): Promise<void> => {
  stdin.on("error", () => undefined)
  for await (const chunk of typeof input === "string" ? [input] : input) {
    if (await new Promise((written) => stdin.write(chunk, written))) return
  }
  stdin.end()
}

const handleOn = (child: ChildProcess, env: Environment, { input, detach }: StartOptions): Running => {
  const stdout = new Unread(child.stdout)
  const stderr = new Unread(child.stderr)
  const untrack = detach ? undefined : track(child)
  const ending = new Promise<Pick<Captured, "status" | "signal">>((resolve, reject) => {
    child.on("exit", () => {
      setTimeout(() => [child.stdout?.destroy(), child.stderr?.destroy()], DRAIN_MILLISECONDS).unref()
    })
    let inputFault: { cause: unknown } | undefined
    child.on("close", (status, signal) => {
      untrack?.()
      if (inputFault) reject(inputFault.cause)
      else resolve(signal ? { status: 128 + (signalNumbers()[signal] ?? 0), signal } : { status: status ?? 0 })
    })
    // The program must not take half of its input for the whole.
    if (child.stdin)
      feed(child.stdin, input).catch((cause) => {
        inputFault = { cause }
        return stopFamily(child, env)
      })
  })
  // Only a caller who waits is told.
  ending.catch(() => undefined)
  let waiting = 0
  const countWaiting = (change: number) =>
    Effect.sync(() => {
      waiting += change
      if (detach && waiting === 0) child.unref()
      else child.ref()
    })
  if (detach) child.unref()
  return {
    pid: child.pid as number,
    stdout,
    stderr,
    wait: () =>
      Effect.acquireUseRelease(
        countWaiting(1),
        () => Effect.promise(async () => ({ ...(await ending), stdout: stdout.text, stderr: stderr.text })),
        () => countWaiting(-1)
      ),
    kill: (signal) => {
      if (signal === undefined) return Effect.promise(() => stopFamily(child, env))
      if (Object.hasOwn(signalNumbers(), signal))
        return Effect.sync(() => signalFamily(child, signal as NodeJS.Signals, env))
      const problem = `${signal} is not the name of a signal`
      return new ProcessError({ program: "kill", problem, hint: "give one such as SIGINT" })
    }
  }
}

const startChild = (argv: ReadonlyArray<string>, options: StartOptions): Effect.Effect<Running, ProcessError> =>
  Effect.async((resume) => {
    const { environment, folder } = options
    const env = marked(folder ? { ...environment, PWD: folder } : environment, true)
    const fail = (cause: unknown) =>
      resume(Effect.fail(cause instanceof ProcessError ? cause : failureOf(argv)(reasonOf(cause))))
    try {
      const child = spawnChild(argv, env, options).on("error", fail)
      if (child.pid !== undefined) resume(Effect.succeed(handleOn(child, env, options)))
    } catch (cause) {
      fail(cause)
    }
  })
