import * as Effect from "effect/Effect"
import { PythonUnavailable } from "../../services/Python.ts"
import type { StartWorker, WorkerLaunch, WorkerProcess } from "./workerProcess.ts"

type Received = { readonly id: number } & ({ readonly query: unknown } | { readonly reply: unknown })
type Resume = (next: Effect.Effect<Received, PythonUnavailable>) => void

const WATCH_MILLISECONDS = 250

/**
 * The CPython process. The messages of domain/worker/protocol.ts are lines of JSON on descriptor 3, which leaves the
 * standard streams to packages. A conversation waits for one message at a time. Once the process has ended or broken
 * that rule, every conversation fails with the first reason, so that none waits for ever.
 */
export class Worker {
  private readonly process: WorkerProcess
  private readonly waiting = new Map<number, Resume>()
  private conversations = 0
  private unfinishedLine = ""
  private ending: PythonUnavailable | undefined
  private watcher: NodeJS.Timeout | undefined

  constructor(launch: WorkerLaunch, start: StartWorker) {
    this.process = start(launch, {
      onText: (text) => this.receive(text),
      onEnd: (how) => this.end(`${launch.argv[0]} ${how}`)
    })
  }

  get isRunning(): boolean {
    return this.ending === undefined
  }

  /** Sends a message that belongs to no conversation. */
  tell(message: object): void {
    this.process.write(`${JSON.stringify(message)}\n`)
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
    this.watcher = setInterval(() => {
      if (!isWanted()) for (const resume of this.waiting.values()) resume(Effect.interrupt)
    }, WATCH_MILLISECONDS).unref()
  }

  /** An idle worker ends by itself when its channel closes. */
  stop(): void {
    if (this.waiting.size > 0) this.process.terminate()
    this.process.close()
    clearInterval(this.watcher)
  }

  /** Settles once it has gone, with whatever a package's Python has started. */
  abort(): Promise<void> {
    return this.process.abort()
  }

  private receive(text: string): void {
    const lines = text.split("\n")
    lines[0] = this.unfinishedLine + lines[0]
    this.unfinishedLine = lines.pop() ?? ""
    for (const line of lines) {
      const message = parseLine(line)
      const resume = message && this.waiting.get(message.id)
      if (!resume) {
        this.process.terminate()
        this.end("something else wrote to the worker's channel")
        return
      }
      this.waiting.delete(message.id)
      resume(Effect.succeed(message))
    }
  }

  private end(reason: string): void {
    clearInterval(this.watcher)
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
