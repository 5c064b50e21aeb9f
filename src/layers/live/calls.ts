// The system calls beneath the live Fs: any file name reaches the disk unchanged, and a stale NFS handle is retried.
// These throw Node's errors.
import * as disk from "node:fs"
import type { FolderEntry } from "../../domain/link/tree.ts"
import { compareText } from "../../domain/text/words.ts"
import { fromBytes, isGarbled, toBytes } from "./names.ts"

// The client looks the path up afresh at the next call, so the first retry nearly always works.
const STALE_PAUSES = [0, 10, 50, 200]

export const codeOf = (cause: unknown): string | undefined => {
  const { code, errno } = cause as NodeJS.ErrnoException
  if (errno === undefined || /^E[A-Z0-9]+$/.test(code ?? "")) return code
  // libuv has no name for some errors, ESTALE among them.
  const known = Object.entries(process.getBuiltinModule("node:os").constants.errno)
  return known.find(([, number]) => number === Math.abs(errno))?.[0] ?? code
}

export const isAbsence = (cause: unknown): boolean => ["ENOENT", "ENOTDIR"].includes(codeOf(cause) ?? "")

export const onPath = <A>(path: string, call: (path: string | Buffer) => A): A => {
  for (let attempt = 0; ; attempt++) {
    try {
      return call(toBytes(path))
    } catch (cause) {
      const pause = STALE_PAUSES[attempt]
      if (pause === undefined || codeOf(cause) !== "ESTALE") throw cause
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause)
    }
  }
}

export const kindOf = (entry: Pick<disk.Stats, "isFile" | "isDirectory" | "isSymbolicLink">): FolderEntry["kind"] => {
  if (entry.isFile()) return "file"
  if (entry.isDirectory()) return "folder"
  return entry.isSymbolicLink() ? "link" : "other"
}

export const lstat = (path: string): disk.Stats => onPath(path, (at) => disk.lstatSync(at))

export const listNames = (path: string): Array<string> =>
  onPath(path, (at) => {
    const names = disk.readdirSync(at)
    return names.some(isGarbled) ? disk.readdirSync(at, "buffer").map(fromBytes) : names
  })

export const listInDiskOrder = (path: string): Array<string> =>
  onPath(path, (at) => {
    const folder = disk.opendirSync(at, { encoding: "latin1" })
    try {
      const names: Array<string> = []
      for (let entry = folder.readSync(); entry; entry = folder.readSync())
        names.push(fromBytes(Buffer.from(entry.name, "latin1")))
      return names
    } finally {
      folder.closeSync()
    }
  })

/** `listing` is Node's of the folder `path`. */
export const entriesOf = (path: string, listing: ReadonlyArray<disk.Dirent>): Array<FolderEntry> => {
  const entries = listing.some(({ name }) => isGarbled(name))
    ? listNames(path).map((name) => ({ name, kind: kindOf(lstat(`${path}/${name}`)) }))
    : listing.map((entry) => ({ name: entry.name, kind: kindOf(entry) }))
  return entries.sort((a, b) => compareText(a.name, b.name))
}

export const listEntries = (path: string): Array<FolderEntry> =>
  entriesOf(
    path,
    onPath(path, (at) => disk.readdirSync(at, { withFileTypes: true }))
  )

export const readLink = (path: string): string => fromBytes(onPath(path, (at) => disk.readlinkSync(at, "buffer")))

export const realPath = (path: string): string =>
  fromBytes(onPath(path, (at) => disk.realpathSync.native(at, "buffer")))

export const makeLink = (path: string, target: string): void =>
  onPath(path, (at) => disk.symlinkSync(toBytes(target), at))

export const makeFolder = (path: string): void => void onPath(path, (at) => disk.mkdirSync(at, { recursive: true }))

export const setMode = (path: string, mode: number): void => onPath(path, (at) => disk.chmodSync(at, mode))

const CLOSE_TO_NOW = 5000

/** Only the owner may give a time, but anyone who may write can make it the present. */
export const touch = (path: string, time: number): void =>
  onPath(path, (at) => {
    try {
      disk.utimesSync(at, time / 1000, time / 1000)
    } catch (cause) {
      if (codeOf(cause) !== "EPERM" || Math.abs(Date.now() - time) > CLOSE_TO_NOW) throw cause
      const stats = disk.statSync(at)
      if (stats.isDirectory()) return disk.rmdirSync(disk.mkdtempSync(`${path}/.touch-`))
      const descriptor = disk.openSync(at, "r+")
      try {
        disk.ftruncateSync(descriptor, disk.fstatSync(descriptor).size)
      } finally {
        disk.closeSync(descriptor)
      }
    }
  })
