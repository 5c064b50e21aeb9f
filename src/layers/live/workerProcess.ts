import { existsSync } from "node:fs"
import type { Duplex } from "node:stream"
import * as Either from "effect/Either"
import type { Environment } from "../../domain/text/expand.ts"
import { marked, signalFamily, stopFamily } from "./descendants.ts"
import { afterPendingSignals } from "./signals.ts"

export interface WorkerLaunch {
  readonly argv: ReadonlyArray<string>
  readonly environment: Environment
  /** The descriptor that a package's own `print` goes to. */
  readonly printsTo: 1 | 2
  readonly folder: string
}

/** A Python worker's process and its channel. */
export interface WorkerProcess {
  readonly write: (text: string) => void
  /** Asks it to end, with all that it has started. */
  readonly terminate: () => void
  /** Settles once they have gone. */
  readonly abort: () => Promise<void>
  readonly close: () => void
}

/** `onEnd` gets the words that follow the program's name in a message. */
export type StartWorker = (
  launch: WorkerLaunch,
  listeners: { readonly onText: (text: string) => void; readonly onEnd: (how: string) => void }
) => WorkerProcess

const ownFolder = (): string | undefined => Either.getOrUndefined(Either.try(() => process.cwd()))

/** As a child of this process, with the channel on descriptor 3. */
export const spawnWorker: StartWorker = (
  { argv: [program = "", ...args], printsTo, folder, environment },
  listeners
) => {
  const { spawn } = process.getBuiltinModule("node:child_process")
  const env = marked(environment)
  // The user may be in a folder that cannot be entered again.
  const cwd = folder === ownFolder() || !existsSync(folder) ? undefined : folder
  const child = spawn(program, args, { env, cwd, stdio: [0, printsTo, 2, "pipe"] })
  const channel = child.stdio[3] as Duplex
  child.on("error", (error) => listeners.onEnd(`did not start (${error.message})`))
  child.on("exit", (status, signal) =>
    // The Ctrl-C that ended it must not be taken for a failure.
    afterPendingSignals(() => listeners.onEnd(`ended with ${signal ?? `status ${status}`}`))
  )
  // A write to a worker that has gone fails here, and its exit tells why.
  channel.on("error", () => undefined)
  channel.setEncoding("utf8").on("data", listeners.onText)
  return {
    write: (text) => void channel.write(text),
    terminate: () => signalFamily(child, "SIGTERM"),
    abort: () => stopFamily(child, env),
    close: () => {
      channel.destroy()
      child.unref()
    }
  }
}
