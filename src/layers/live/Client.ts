import { createReadStream, fstatSync } from "node:fs"
import type { Readable } from "node:stream"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Client } from "../../services/Client.ts"
import type { Fs } from "../../services/Fs.ts"
import { Host } from "../../services/Host.ts"
import type { Process } from "../../services/Process.ts"
import { Python } from "../../services/Python.ts"
import { writeAll } from "./Output.ts"
import { livePython } from "./Python.ts"
import type { StartWorker } from "./workerProcess.ts"

// bin/reeve moves the client's pipes here, out of the reach of packages' code and of the programs that it runs.
export const INCOMING = 7
export const OUTGOING = 8

export const linesOf = (input: Readable): AsyncIterator<string> =>
  process.getBuiltinModule("node:readline").createInterface({ input })[Symbol.asyncIterator]()

const openLines = (): AsyncIterator<string> => {
  const { Socket } = process.getBuiltinModule("node:net")
  const stats = fstatSync(INCOMING)
  const isPipe = stats.isFIFO() || stats.isSocket()
  return linesOf(isPipe ? new Socket({ fd: INCOMING, writable: false }) : createReadStream("", { fd: INCOMING }))
}

interface Ends {
  /** Called once, at the first `receive`. */
  readonly lines: () => AsyncIterator<string>
  readonly write: (text: string) => void
}

export const clientOf = (
  services: Context.Context<Fs | Host | Process>,
  ends: Ends,
  startWorker?: StartWorker
): Client["Type"] => {
  const own = Context.get(services, Host)
  let lines: AsyncIterator<string> | undefined
  return {
    receive: Effect.promise(() => {
      lines ??= ends.lines()
      return lines.next().then(
        ({ value }) => value,
        () => undefined
      )
    }),
    send: (line) => Effect.sync(() => ends.write(`${line}\n`)),
    machineOf: (environment, workingFolder) => {
      const host = Host.of({
        ...own,
        environment,
        workingFolder,
        user: environment.LOGNAME || environment.USER || own.user,
        homeOf: (user) => (user === "" && environment.HOME?.replace(/(?<=.)\/+$/, "")) || own.homeOf(user),
        stdinIsTerminal: () => false,
        stdoutIsTerminal: () => false
      })
      const python = Effect.provide(livePython(2, own.environment.PATH, startWorker), Context.add(services, Host, host))
      return Effect.map(python, (made) => Context.add(Context.make(Host, host), Python, made))
    }
  }
}

export const ClientLive: Layer.Layer<Client, never, Fs | Host | Process> = Layer.effect(
  Client,
  Effect.map(Effect.context<Fs | Host | Process>(), (services) =>
    clientOf(services, { lines: openLines, write: (text) => void writeAll(OUTGOING, text) })
  )
)
