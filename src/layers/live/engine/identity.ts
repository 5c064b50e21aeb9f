// What /proc tells of a caller, and whether the engine sees the machine as that caller does.
import { readFileSync, readlinkSync, statSync } from "node:fs"
import { availableParallelism } from "node:os"
import { processorsIn, rightsIn, umaskIn } from "../../../domain/engine/served.ts"
import { fileIdOf } from "../engineFolder.ts"
import { ifPossible } from "../lockFiles.ts"

const NAMESPACES = ["mnt", "net", "pid", "user", "uts", "time"]

export interface Circumstances {
  readonly folder: string
  readonly umask: number
  readonly processors: number
}

const about = (pid: number, file: string): string =>
  ifPossible(() => readFileSync(`/proc/${pid}/${file}`, "latin1")) ?? ""

const viewOf = (pid: number, status: string): string =>
  [
    rightsIn(status),
    ...NAMESPACES.map((name) => ifPossible(() => readlinkSync(`/proc/${pid}/ns/${name}`))),
    ifPossible(() => fileIdOf(statSync(`/proc/${pid}/root`))),
    about(pid, "attr/current"),
    about(pid, "personality"),
    /^Max file size +(\S+)/m.exec(about(pid, "limits"))?.[1]
  ].join("\n")

/** Undefined for a folder that has been removed, or that its path no longer leads to. */
const folderOf = (pid: number): string | undefined =>
  ifPossible(() => {
    const path = readlinkSync(`/proc/${pid}/cwd`)
    return fileIdOf(statSync(path)) === fileIdOf(statSync(`/proc/${pid}/cwd`)) ? path : undefined
  })

/** Gives a function that describes a caller, unless its rights, namespaces or limits are not the engine's. */
export const inspector = (): ((pid: number) => Circumstances | undefined) => {
  const ownStatus = about(process.pid, "status")
  const ownView = viewOf(process.pid, ownStatus)
  return (pid) => {
    const status = about(pid, "status")
    const folder = folderOf(pid)
    const umask = umaskIn(status)
    if (viewOf(pid, status) !== ownView || folder === undefined || umask === undefined) return undefined
    const allowed = processorsIn(status)
    return { folder, umask, processors: allowed === processorsIn(ownStatus) ? availableParallelism() : allowed }
  }
}
