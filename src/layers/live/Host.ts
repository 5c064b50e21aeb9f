import * as os from "node:os"
import * as Layer from "effect/Layer"
import { memoize } from "../../domain/text/memoize.ts"
import { Host } from "../../services/Host.ts"
import { cacheFolder } from "./cacheFolder.ts"

/** Variables that would change or slow Node itself. bin/reeve holds them back under this prefix. */
const HELD_BACK = "_REEVE_HELD_"

const callersEnvironment = (): Record<string, string> => {
  const environment: Record<string, string> = {}
  const forNodeAlone = process.env._REEVE_OWN?.split(" ") ?? []
  for (const [name, value = ""] of Object.entries(process.env)) {
    if (name.startsWith(HELD_BACK)) environment[name.slice(HELD_BACK.length)] = value
    else if (!name.startsWith("_REEVE_") && !forNodeAlone.includes(name)) environment[name] = value
  }
  return environment
}

/** A shim such as `rez-build` adds a word, which its caller did not type. */
const commandLine = (): Array<string> => {
  const program = process.env._REEVE_CALLED_AS
  if (!program) return process.argv.slice(1)
  return [program, ...process.argv.slice(program.endsWith(`rez-${process.argv[2]}`) ? 3 : 2)]
}

const firstLineOf = (program: string, args: ReadonlyArray<string>): string => {
  const { spawnSync } = process.getBuiltinModule("node:child_process")
  return spawnSync(program, args, { encoding: "utf8" }).stdout?.split("\n")[0] ?? ""
}

const isTerminal = (descriptor: number): boolean => process.getBuiltinModule("node:tty").isatty(descriptor)

/** A container's user may have no entry in the password database, and the working folder may have been removed. */
const orElse = (find: () => string, fallback: string): string => {
  try {
    return find()
  } catch {
    return fallback
  }
}

export const liveHost = (installation: string): Host["Type"] => {
  const environment = callersEnvironment()
  const hostname = os.hostname()
  // Only a shell can look up another user in every directory service. The name has been checked to be a plain word.
  const otherHome = memoize((user) => firstLineOf("/bin/sh", ["-c", `echo ~${user}`]))
  const fullName = memoize(() => firstLineOf("hostname", ["-f"]) || hostname)
  return {
    environment,
    workingFolder: orElse(process.cwd, "/"),
    commandLine: commandLine(),
    pid: Number(process.env._REEVE_PID ?? process.pid),
    parentPid: Number(process.env._REEVE_PARENT ?? process.ppid),
    platform: process.platform === "darwin" ? "osx" : process.platform,
    arch: os.machine(),
    hostname,
    user: environment.LOGNAME || environment.USER || orElse(() => os.userInfo().username, `${process.getuid?.()}`),
    userId: process.geteuid?.(),
    homeOf: (user) => {
      if (user !== "" && !/^\w[\w.-]*$/.test(user)) return undefined
      const home = user === "" ? orElse(os.homedir, "") : otherHome(user)
      return home.startsWith("/") ? home.replace(/(?<=.)\/+$/, "") : undefined
    },
    fqdn: () => fullName(""),
    processors: os.availableParallelism,
    stdinIsTerminal: () => isTerminal(0),
    stdoutIsTerminal: () => isTerminal(1),
    stderrIsTerminal: () => isTerminal(2),
    installation,
    cacheFolder: cacheFolder()
  }
}

export const HostLive = (installation: string): Layer.Layer<Host> => Layer.sync(Host, () => liveHost(installation))

/** From the URL of a module two folders below it, as those of src/api and dist/api are. */
export const installationOf = (moduleUrl: string): string =>
  process.getBuiltinModule("node:url").fileURLToPath(new URL("../..", moduleUrl)).replace(/\/$/, "")
