import * as os from "node:os"
import * as Layer from "effect/Layer"
import { memoize } from "../../domain/text/memoize.ts"
import { Host } from "../../services/Host.ts"
import { cacheFolder } from "./cacheFolder.ts"

/** Variables that would change or slow Node itself. bin/reeve holds them back under this prefix. */
const HELD_BACK = "_REEVE_HELD_"

/** The process that called reeve. */
export interface CallingProcess {
  /** As bin/reeve passes them on. */
  readonly variables: NodeJS.ProcessEnv
  readonly args: ReadonlyArray<string>
  readonly folder: string
  readonly processors: () => number
  readonly isTerminal: (descriptor: number) => boolean
}

const callersEnvironment = (variables: NodeJS.ProcessEnv): Record<string, string> => {
  const environment: Record<string, string> = {}
  const forNodeAlone = variables._REEVE_OWN?.split(" ") ?? []
  for (const [name, value = ""] of Object.entries(variables)) {
    if (name.startsWith(HELD_BACK)) environment[name.slice(HELD_BACK.length)] = value
    else if (!name.startsWith("_REEVE_") && !forNodeAlone.includes(name)) environment[name] = value
  }
  return environment
}

/** A shim such as `rez-build` adds a word, which its caller did not type. */
const commandLine = ({ variables, args }: CallingProcess): Array<string> => {
  const program = variables._REEVE_CALLED_AS
  if (!program) return process.argv.slice(1)
  return [program, ...args.slice(program.endsWith(`rez-${args[0]}`) ? 1 : 0)]
}

const firstLineOf = (program: string, args: ReadonlyArray<string>): string => {
  const { spawnSync } = process.getBuiltinModule("node:child_process")
  return spawnSync(program, args, { encoding: "utf8" }).stdout?.split("\n")[0] ?? ""
}

/** A container's user may have no entry in the password database, and the working folder may have been removed. */
const orElse = (find: () => string, fallback: string): string => {
  try {
    return find()
  } catch {
    return fallback
  }
}

export const hostOf = (installation: string, calling: CallingProcess): Host["Type"] => {
  const { variables, isTerminal } = calling
  const environment = callersEnvironment(variables)
  const hostname = os.hostname()
  // Only a shell can look up another user in every directory service. The name has been checked to be a plain word.
  const otherHome = memoize((user) => firstLineOf("/bin/sh", ["-c", `echo ~${user}`]))
  const fullName = memoize(() => firstLineOf("hostname", ["-f"]) || hostname)
  return {
    environment,
    workingFolder: calling.folder,
    commandLine: commandLine(calling),
    pid: Number(variables._REEVE_PID ?? process.pid),
    parentPid: Number(variables._REEVE_PARENT ?? process.ppid),
    platform: process.platform === "darwin" ? "osx" : process.platform,
    arch: os.machine(),
    hostname,
    user: environment.LOGNAME || environment.USER || orElse(() => os.userInfo().username, `${process.getuid?.()}`),
    userId: process.geteuid?.(),
    homeOf: (user) => {
      if (user !== "" && !/^\w[\w.-]*$/.test(user)) return undefined
      const home = user === "" ? (environment.HOME ?? orElse(() => os.userInfo().homedir, "")) : otherHome(user)
      return home.startsWith("/") ? home.replace(/(?<=.)\/+$/, "") : undefined
    },
    fqdn: () => fullName(""),
    processors: calling.processors,
    stdinIsTerminal: () => isTerminal(0),
    stdoutIsTerminal: () => isTerminal(1),
    stderrIsTerminal: () => isTerminal(2),
    installation,
    cacheFolder: cacheFolder(variables),
    engineRuns: variables._REEVE_ENGINE !== undefined
  }
}

export const liveHost = (installation: string): Host["Type"] =>
  hostOf(installation, {
    variables: process.env,
    args: process.argv.slice(2),
    folder: orElse(process.cwd, "/"),
    processors: os.availableParallelism,
    isTerminal: (descriptor) => process.getBuiltinModule("node:tty").isatty(descriptor)
  })

export const HostLive = (installation: string): Layer.Layer<Host> => Layer.sync(Host, () => liveHost(installation))

/** From the URL of a module two folders below it, as those of src/api and dist/api are. */
export const installationOf = (moduleUrl: string): string =>
  process.getBuiltinModule("node:url").fileURLToPath(new URL("../..", moduleUrl)).replace(/\/$/, "")
