// A caller's Python is started by its launcher, and so has the caller's terminal, limits, folder and all else that a
// process inherits. It then connects to the engine's socket, and names itself in a first line.
import type { Socket } from "node:net"
import { constants } from "node:os"
import { quoteLiteral } from "../../../domain/shell/quote.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import { signalFamily } from "../descendants.ts"
import { isShellName, launcherCode } from "../Process.ts"
import type { StartWorker } from "../workerProcess.ts"
import type { Launcher } from "./Launcher.ts"

/** The code that makes a subshell of a launcher whose variables are `own` into the program. */
export const codeToBecome = (argv: ReadonlyArray<string>, own: Environment, wanted: Environment): string => {
  const changed = Object.keys({ ...own, ...wanted }).filter((name) => own[name] !== wanted[name])
  const odd = changed.filter((name) => !isShellName(name))
  const throughEnv = [
    "/usr/bin/env",
    ...odd.flatMap((name) => (name in wanted ? [] : ["-u", name])),
    "--",
    ...odd.flatMap((name) => (name in wanted ? `${name}=${wanted[name]}` : []))
  ]
  const environ = Object.fromEntries(changed.map((name) => [name, wanted[name] ?? null]))
  return launcherCode({ argv: odd.length > 0 ? [...throughEnv, ...argv] : argv, environ })
}

const endingOf = (status: number): string => {
  const [signal] = Object.entries(constants.signals).find(([, number]) => number === status - 128) ?? []
  return `ended with ${signal ?? `status ${status}`}`
}

/** The workers that have been asked for, and have yet to connect. */
export class ExpectedWorkers {
  private readonly expected = new Map<number, (socket: Socket, pid: number) => void>()
  private count = 0

  constructor(private readonly socketPath: string) {}

  /** One that nobody waits for any more ends when its channel closes. */
  connect(number: number, pid: number, socket: Socket): void {
    const take = this.expected.get(number)
    this.expected.delete(number)
    if (take) take(socket, pid)
    else socket.destroy()
  }

  starterFor(launcher: Launcher, own: Environment, ownFolder: string): StartWorker {
    return ({ argv, environment, printsTo, folder }, { onText, onEnd }) => {
      const number = ++this.count
      const child = { pid: undefined as number | undefined, exitCode: null as number | null, signalCode: null }
      const unsent: Array<string> = []
      let channel: Socket | undefined
      this.expected.set(number, (socket, pid) => {
        child.pid = pid
        channel = socket.setEncoding("utf8").on("data", onText)
        socket.write(unsent.splice(0).join(""))
      })
      const close = () => {
        this.expected.delete(number)
        channel?.destroy()
      }
      launcher.workers.set(number, (status) => {
        child.exitCode = status
        // Its last reply may still be on its way.
        setImmediate(() => {
          onEnd(endingOf(status))
          close()
        })
      })
      const code = [
        folder === ownFolder ? "" : `cd -- ${quoteLiteral(folder)} 2>/dev/null`,
        printsTo === 2 ? "exec >&2" : "",
        codeToBecome([...argv, this.socketPath, `${number}`], own, environment)
      ]
      launcher.tell("python", `${number} ${code.join("\n")}`)
      return {
        write: (text) => void (channel ? channel.write(text) : unsent.push(text)),
        terminate: () => signalFamily(child, "SIGTERM"),
        abort: async () => signalFamily(child, "SIGTERM"),
        close
      }
    }
  }
}
