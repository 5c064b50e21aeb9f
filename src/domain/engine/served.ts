// Which callers the resident engine can stand in for. Any other runs by itself.
import type { Request } from "./protocol.ts"

const COMMANDS = ["env", "_forward", "resolve", "context", "why", "search", "complete", "_complete", "serve"]

/** What such a path means depends on the process that opens it. */
export const isOwnToProcess = (path: string): boolean =>
  /^\/(?:dev\/(?:fd\/|std(?:in|out|err)$|tty$)|proc\/(?:thread-)?self\/)/.test(path)

const namesOwnPath = (text: string): boolean => /\/(?:dev|proc)\//.test(text) && text.split(/[=:]/).some(isOwnToProcess)

export const isServed = (command: string, { args, variables }: Request): boolean => {
  const own = args.includes("--") ? args.slice(0, args.indexOf("--")) : args
  const readsInput = own.some((word, i) => word === "-" && !["-o", "--output"].includes(own[i - 1] ?? ""))
  const isForAnother = command.startsWith("_")
  return (
    COMMANDS.includes(command) &&
    (isForAnother || !(readsInput || own.some(namesOwnPath))) &&
    !namesOwnPath(variables.REZ_CONFIG_FILE ?? "")
  )
}

const RIGHTS = /^(?:Uid|Gid|Groups|CapEff|NoNewPrivs|Seccomp|Seccomp_filters):.*$/gm

/** From /proc/PID/status: all that decides which files a process may open. */
export const rightsIn = (status: string): string => `${status.match(RIGHTS)}`

export const umaskIn = (status: string): number | undefined => {
  const [, digits] = /^Umask:\s*([0-7]+)$/m.exec(status) ?? []
  return digits === undefined ? undefined : Number.parseInt(digits, 8)
}

export const processorsIn = (status: string): number => {
  const [, mask = ""] = /^Cpus_allowed:\s*(\S+)$/m.exec(status) ?? []
  return mask
    .split(",")
    .map((word) => Number.parseInt(word, 16).toString(2).replaceAll("0", "").length)
    .reduce((sum, count) => sum + count, 0)
}
