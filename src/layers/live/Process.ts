import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { quoteLiteral } from "../../domain/shell/quote.ts"
import { type Launch, Process, ProcessError } from "../../services/Process.ts"
import { detachChild, runChild } from "./child.ts"
import { writeAll } from "./Output.ts"
import { catchesSignals } from "./signals.ts"

const FIRST_PARENT = process.ppid

export const isShellName = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name)

/** The bash code that bin/reeve evaluates once Node has ended. */
export const launcherCode = ({ argv, environ, forwarded }: Launch): string => {
  const changes = Object.entries(environ)
    .filter(([name]) => isShellName(name))
    .map(([name, value]) => (value === null ? `unset ${name}` : `export ${name}=${quoteLiteral(value)}`))
  return [
    ...changes,
    `exec -- ${argv.map(quoteLiteral).join(" ")}${forwarded ? ` "\${@: -${forwarded}}"` : ""}\n`
  ].join("\n")
}

/** `descriptor` is the launcher's, and is undefined when reeve was not started by it. */
export const liveProcess = (descriptor: number | undefined): Process["Type"] =>
  Process.of({
    capture: ([program = "", ...args], { environment, input = "" }) =>
      Effect.suspend(() => {
        // Blocking is quicker, but a signal that is caught would have to wait for it.
        if (catchesSignals()) return runChild([program, ...args], { environment }, input)
        const { spawnSync } = process.getBuiltinModule("node:child_process")
        // With a socket for standard input, bash takes itself for a remote shell and reads ~/.bashrc.
        const stdio = [input ? "pipe" : "ignore", "pipe", "pipe"] as const
        const options = { env: environment, input, stdio: [...stdio], encoding: "utf8" as const, maxBuffer: Infinity }
        const { error, status, signal, stdout, stderr } = spawnSync(program, args, options)
        if (status !== null) return Effect.succeed({ status, stdout, stderr })
        const problem = signal ? `it was ended by ${signal}` : `${error?.message}`
        return Effect.fail(new ProcessError({ program, problem, hint: "check that it is installed and works" }))
      }),
    run: (argv, options) => runChild(argv, options),
    detach: detachChild,
    isRunning: (pid) =>
      Effect.sync(() => {
        // A launcher that has been killed may linger unreaped, but its children pass to another parent at once.
        if (pid === FIRST_PARENT) return process.ppid === pid
        try {
          return process.kill(pid, 0)
        } catch (error) {
          return (error as NodeJS.ErrnoException).code === "EPERM"
        }
      }),
    handOver: (launch) =>
      Effect.suspend(() =>
        descriptor !== undefined && writeAll(descriptor, launcherCode(launch)) === undefined
          ? Effect.void
          : new ProcessError({
              program: launch.argv[0] ?? "",
              problem: "the launcher is not waiting",
              hint: "start reeve through bin/reeve"
            })
      )
  })

export const ProcessLive = (descriptor: number | undefined): Layer.Layer<Process> =>
  Layer.succeed(Process, liveProcess(descriptor))
