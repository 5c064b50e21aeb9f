// Stopping a child with all that it has started. It shares reeve's process group, so that it keeps the terminal.
import type { ChildProcess } from "node:child_process"
import { readdirSync, readFileSync } from "node:fs"
import type { Environment } from "../../domain/text/expand.ts"
import { writeAll } from "./Output.ts"
import { catchesSignals } from "./signals.ts"

const GRACE_MILLISECONDS = 5000
const POLL_MILLISECONDS = 20
const MARK = "_REEVE_CHILD"

interface Running {
  readonly pid: number
  readonly parent: number
  /** Tells it from a later process with its pid. */
  readonly identity: string
}

type Child = Pick<ChildProcess, "pid" | "exitCode" | "signalCode">

let marksGiven = 0

/** Ctrl-C may end a child before reeve can list its children, which are then known only by a variable that they inherit. */
export const marked = (environment: Environment, always = false): Environment =>
  always || catchesSignals() ? { ...environment, [MARK]: `${process.pid}.${Date.now()}.${++marksGiven}` } : environment

/** A mark that this process merely inherited is also on programs that are not its own. */
const ownMarkOf = (environment: Environment): string | undefined =>
  environment[MARK] === process.env[MARK] ? undefined : environment[MARK]

const aboutProcess = (pid: number | string, file: string): string => {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1")
  } catch {
    return ""
  }
}

const fromProc = (): Array<Running> =>
  readdirSync("/proc").flatMap((pid) => {
    const stat = /^\d/.test(pid) ? aboutProcess(pid, "stat") : ""
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ")
    // A zombie that has threads left can still write.
    const hasEnded = !stat || (fields[0] === "Z" && Number(fields[17]) <= 1)
    return hasEnded ? [] : { pid: Number(pid), parent: Number(fields[1]), identity: `${pid} ${fields[19]}` }
  })

const fromPs = (): Array<Running> => {
  const { spawnSync } = process.getBuiltinModule("node:child_process")
  const { stdout, pid: own } = spawnSync("/bin/ps", ["-Ao", "pid=,ppid=,stat=,lstart="], { encoding: "utf8" })
  return [...(stdout ?? "").matchAll(/^ *(\d+) +(\d+) +[^Z ]\S* +(.*)$/gm)]
    .map(([, pid, parent, started]) => ({ pid: Number(pid), parent: Number(parent), identity: `${pid} ${started}` }))
    .filter(({ pid }) => pid !== own)
}

const isAlive = (child: Child): boolean =>
  child.pid !== undefined && child.exitCode === null && child.signalCode === null

/** Gives a function that lists the child and its descendants, and remembers those whose parents end. */
const following = (child: Child, environment: Environment): (() => Array<number>) => {
  const known = new Set<string>()
  const mark = ownMarkOf(environment)
  const isRoot = ({ pid, identity }: Running) =>
    known.has(identity) ||
    (pid === child.pid && isAlive(child)) ||
    (mark && aboutProcess(pid, "environ").includes(`${MARK}=${mark}\0`))
  return () => {
    const all = aboutProcess("self", "stat") ? fromProc() : fromPs()
    const family = new Set(all.filter(isRoot))
    for (const { pid, identity } of family) {
      known.add(identity)
      for (const each of all) if (each.parent === pid) family.add(each)
    }
    return [...new Set([...(isAlive(child) ? [child.pid as number] : []), ...[...family].map(({ pid }) => pid)])]
  }
}

const send = (pids: ReadonlyArray<number>, signal: NodeJS.Signals): void => {
  for (const pid of pids) {
    try {
      process.kill(pid, signal)
    } catch {
      // It has ended, or is another user's and can only be waited for.
    }
  }
}

export const signalFamily = (child: Child, signal: NodeJS.Signals, environment: Environment = {}): void =>
  send(following(child, environment)(), signal)

/** Asks them to end, kills those that take too long, and settles once none is left. `environment` is the child's. */
export const stopFamily = async (child: Child, environment: Environment): Promise<void> => {
  const list = following(child, environment)
  const asked = list()
  send(asked, "SIGTERM")
  send(asked, "SIGCONT")
  const started = Date.now()
  let hasSaid = false
  // A process may start another and end while the list is being read, so one empty list proves nothing.
  for (let emptyLists = 0; emptyLists < 2; ) {
    await new Promise((wake) => setTimeout(wake, POLL_MILLISECONDS))
    const left = list()
    emptyLists = left.length === 0 ? emptyLists + 1 : 0
    if (Date.now() - started > GRACE_MILLISECONDS) send(left, "SIGKILL")
    if (hasSaid || left.length === 0 || Date.now() - started < 2 * GRACE_MILLISECONDS) continue
    hasSaid = true
    writeAll(2, `waiting for process ${left.join(", ")}, which cannot be killed\n`)
  }
}
