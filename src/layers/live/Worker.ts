import type { ChildProcess } from "node:child_process"
import { existsSync } from "node:fs"
import type { Duplex } from "node:stream"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Environment } from "../../domain/text/expand.ts"
import { PythonUnavailable } from "../../services/Python.ts"
import { marked, signalFamily, stopFamily } from "./descendants.ts"
import { afterPendingSignals } from "./signals.ts"

type Received = { readonly id: number } & ({ readonly query: unknown } | { readonly reply: unknown })
type Resume = (next: Effect.Effect<Received, PythonUnavailable>) => void

const ownFolder = (): string | undefined => Either.getOrUndefined(Either.try(() => process.cwd()))

const WATCH_MILLISECONDS = 250

/**
 * The CPython process. The messages of domain/worker/protocol.ts are lines of JSON on descriptor 3, which leaves the
 * standard streams to packages. A conversation waits for one message at a time. Once the process has ended or broken
 * that rule, every conversation fails with the first reason, so that none waits for ever.
 */
export class Worker {
  private readonly child: ChildProcess
  private readonly channel: Duplex
  private readonly environment: Environment
  private readonly waiting = new Map<number, Resume>()
  private conversations = 0
  private unfinishedLine = ""
  private ending: PythonUnavailable | undefined

  constructor(
    [program = "", ...args]: ReadonlyArray<string>,
    environment: Environment,
    printsTo: 1 | 2,
    folder: string
  ) {
    const { spawn } = process.getBuiltinModule("node:child_process")
    this.environment = marked(environment)
    // The user may be in a folder that cannot be entered again.
    const cwd = folder === ownFolder() || !existsSync(folder) ? undefined : folder
    this.child = spawn(program, args, { env: this.environment, cwd, stdio: [0, printsTo, 2, "pipe"] })
    this.channel = this.child.stdio[3] as Duplex
    this.child.on("error", (error) => this.end(`${program} did not start (${error.message})`))
    this.child.on("exit", (status, signal) =>
      // The Ctrl-C that ended it must not be taken for a failure.
      afterPendingSignals(() => this.end(`${program} ended with ${signal ?? `status ${status}`}`))
    )
    // A write to a worker that has gone fails here, and its exit tells why.
    this.channel.on("error", () => undefined)
    this.channel.setEncoding("utf8").on("data", (text: string) => this.receive(text))
  }

  get isRunning(): boolean {
    return this.ending === undefined
  }

  /** Sends a message that belongs to no conversation. */
  tell(message: object): void {
    this.channel.write(`${JSON.stringify(message)}\n`)
  }

  /** Gives a function that sends one message of a new conversation and waits for the worker's next. */
  converse(): (message: object) => Effect.Effect<Received, PythonUnavailable> {
    const id = ++this.conversations
    return (message) =>
      Effect.async((resume) => {
        if (this.ending) return resume(Effect.fail(this.ending))
        this.waiting.set(id, resume)
        this.tell({ id, ...message })
      })
  }

  /** Interrupts those who wait, once `isWanted` says no. */
  watch(isWanted: () => boolean): void {
    const timer = setInterval(() => {
      if (!isWanted()) for (const resume of this.waiting.values()) resume(Effect.interrupt)
    }, WATCH_MILLISECONDS).unref()
    this.child.on("exit", () => clearInterval(timer))
  }

  /** An idle worker ends by itself when its channel closes. */
  stop(): void {
    if (this.waiting.size > 0) signalFamily(this.child, "SIGTERM")
    this.channel.destroy()
    this.child.unref()
  }

  /** Settles once it has gone, with whatever a package's Python has started. */
  abort(): Promise<void> {
    return stopFamily(this.child, this.environment)
  }

  private receive(text: string): void {
    const lines = text.split("\n")
    lines[0] = this.unfinishedLine + lines[0]
    this.unfinishedLine = lines.pop() ?? ""
    for (const line of lines) {
      const message = parseLine(line)
      const resume = message && this.waiting.get(message.id)
      if (!resume) {
        this.child.kill()
        this.end("something else wrote to the worker's channel")
        return
      }
      this.waiting.delete(message.id)
      resume(Effect.succeed(message))
    }
  }

  private end(reason: string): void {
    this.ending ??= new PythonUnavailable({ reason })
    for (const resume of this.waiting.values()) resume(Effect.fail(this.ending))
    this.waiting.clear()
  }
}

const parseLine = (line: string): Received | undefined => {
  try {
    return JSON.parse(line)
  } catch {
    return undefined
  }
}
