import * as disk from "node:fs"
import type { Stat } from "../../services/Fs.ts"

type Fields = Pick<disk.Stats, "mode" | "size" | "mtimeMs" | "ctimeMs" | "ino" | "dev" | "uid" | "gid">

/** Device, mode, links, user, group, special device, block size, inode, size, blocks, then seconds and nanoseconds. */
type RawStat = Record<0 | 1 | 3 | 4 | 7 | 8 | 12 | 13 | 14 | 15, number>

interface RawRequest {
  oncomplete: (cause: Error | null, raw: RawStat) => void
}

interface Binding {
  readonly FSReqCallback: new (bigint: false) => RawRequest
  stat(path: string, bigint: false, request: undefined, throwIfNoEntry: false): RawStat | undefined
  stat(path: string, bigint: false, request: RawRequest): void
}

const { S_IFMT, S_IFREG, S_IFDIR } = disk.constants

const kindOf = (mode: number): Stat["kind"] => {
  if ((mode & S_IFMT) === S_IFREG) return "file"
  return (mode & S_IFMT) === S_IFDIR ? "folder" : "other"
}

const toStat = ({ mode, size, mtimeMs, ctimeMs, ino, dev, uid, gid }: Fields): Stat => ({
  kind: kindOf(mode),
  size,
  modified: mtimeMs,
  executable: (mode & 0o111) !== 0,
  mode: mode & 0o7777,
  changed: ctimeMs,
  inode: ino,
  device: dev,
  owner: uid,
  group: gid
})

// Checking a large resolve's witness takes thousands of calls, and Node 20 spends two thirds of each on making dates.
// The call beneath is not public, so it is used only on the release line that the contract tests have seen it on.
const binding = process.version.startsWith("v20.")
  ? (process as unknown as { binding: (name: "fs") => Binding }).binding("fs")
  : undefined

const isPlain = (path: string | Buffer): path is string => typeof path === "string" && !path.includes("\0")

const fromRaw = (raw: RawStat): Stat =>
  toStat({
    dev: raw[0],
    mode: raw[1],
    uid: raw[3],
    gid: raw[4],
    ino: raw[7],
    size: raw[8],
    mtimeMs: raw[12] * 1e3 + raw[13] / 1e6,
    ctimeMs: raw[14] * 1e3 + raw[15] / 1e6
  })

export const statNow = (path: string | Buffer): Stat | undefined => {
  if (!binding || !isPlain(path)) {
    const stats = disk.statSync(path, { throwIfNoEntry: false })
    return stats && toStat(stats)
  }
  const raw = binding.stat(path, false, undefined, false)
  return raw && fromRaw(raw)
}

export const statLater = (path: string | Buffer): Promise<Stat> => {
  if (!binding || !isPlain(path)) return disk.promises.stat(path).then(toStat)
  return new Promise((resolve, reject) => {
    const request = new binding.FSReqCallback(false)
    request.oncomplete = (cause, raw) => (cause ? reject(cause) : resolve(fromRaw(raw)))
    binding.stat(path, false, request)
  })
}
