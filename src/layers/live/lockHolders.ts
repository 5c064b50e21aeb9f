// Who holds a lock, and whether they still live.
import { readFileSync, readlinkSync } from "node:fs"
import { hostname } from "node:os"
import * as Either from "effect/Either"
import { decodeJson, Schema } from "../../domain/schema/schema.ts"
import { ifPossible, type LockFile } from "./lockFiles.ts"

// Long, because a holder does not refresh during a blocking call, and two machines' clocks differ.
const ABANDONED_MILLISECONDS = 600_000
const LONGEST_PID = 7

const claimSchema = () =>
  Schema.Struct({
    format: Schema.Literal(1),
    holder: Schema.String,
    machine: Schema.String,
    pid: Schema.Number,
    started: Schema.String
  })

const aboutProcess = (pid: number, file: string): string | undefined =>
  ifPossible(() => readFileSync(`/proc/${pid}/${file}`, "utf8"))

/** Containers may share a host name, and still not see each other's processes. */
const machine = (): string => `${hostname()} ${ifPossible(() => readlinkSync("/proc/self/ns/pid")) ?? ""}`

/** Tells a process from a later one with its pid. Undefined if it has ended, and empty if that cannot be seen. */
const startOf = (pid: number): string | undefined => {
  const stat = aboutProcess(pid, "stat")
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ")
  if (fields) return fields[0] === "Z" ? undefined : fields[19]
  const signalled = Either.try(() => process.kill(pid, 0))
  return Either.isLeft(signalled) && (signalled.left as NodeJS.ErrnoException).code === "ESRCH" ? undefined : ""
}

/** No two are alike, even in one process. */
export const newClaim = (holder: string): string => {
  const { pid } = process
  const token = Math.random().toString(36).slice(2)
  return JSON.stringify({ format: 1, holder, machine: machine(), pid, started: startOf(pid) ?? "", token })
}

/** rez runs its pid together with other digits: before them in a link's name, and after them in a folder. */
const readRezName = (name: string): { readonly host: string; readonly pids: Array<number> } => {
  const lengths = Array.from({ length: LONGEST_PID }, (_, i) => i + 1)
  const [, folderHost, last = ""] = /^(.*)\.-[0-9a-f]*?(\d+)$/.exec(name) ?? []
  if (folderHost) return { host: folderHost, pids: lengths.map((length) => Number(last.slice(-length))) }
  const [, host = "", first = ""] = /^(.*?)(?:-[0-9a-f]{8,})?\.(?:[0-9a-f]{8,}-)?(\d+)(?:-\d+)?$/.exec(name) ?? []
  return { host, pids: lengths.map((length) => Number(first.slice(0, length))) }
}

/** So may one that is hidden from this user, or an application that embeds Python. */
const mayBeRez = (pid: number): boolean =>
  pid > 0 &&
  startOf(pid) !== undefined &&
  (/rez|python/.test(aboutProcess(pid, "cmdline") ?? "rez") || /libpython/.test(aboutProcess(pid, "maps") ?? ""))

/** Undefined if the lock has been abandoned. */
export const livingHolderOf = ({ text = "", refreshed }: LockFile): string | undefined => {
  const isOld = Date.now() - refreshed > ABANDONED_MILLISECONDS
  const claim = Either.getOrUndefined(decodeJson(claimSchema(), text))
  if (claim?.machine === machine()) {
    const started = startOf(claim.pid)
    const isSame = started === claim.started || started === "" || (started !== undefined && claim.started === "")
    return isSame ? claim.holder : undefined
  }
  if (isOld) return undefined
  if (claim) return claim.holder
  const { host, pids } = readRezName(text)
  if (host === hostname() && process.platform === "linux" && !pids.some(mayBeRez)) return undefined
  return host ? `rez on ${host} (${text})` : "another tool"
}
