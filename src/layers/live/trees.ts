// Work on whole folders, for the live Fs. These throw Node's errors.
import * as disk from "node:fs"
import { parentFolder } from "../../domain/text/path.ts"
import type { CopyTreeOptions, TreeEntry } from "../../services/Fs.ts"
import {
  codeOf,
  isAbsence,
  kindOf,
  listEntries,
  listNames,
  lstat,
  makeFolder,
  makeLink,
  onPath,
  readLink,
  realPath,
  setMode
} from "./calls.ts"
import { toBytes } from "./names.ts"

const LARGEST_BLOCKING_COPY = 1 << 20
const BLOCKING_MILLISECONDS = 100
const SETGID = 0o2000

type Selection = Pick<CopyTreeOptions, "skip" | "leaveOut">

function* entriesBelow(top: string, selection: Selection, folder = ""): Generator<readonly [string, disk.Stats]> {
  for (const name of listNames(`${top}/${folder}`).sort()) {
    const path = folder + name
    if (selection.skip?.includes(name) || selection.leaveOut?.includes(path)) continue
    const stats = lstat(`${top}/${path}`)
    yield [path, stats]
    if (stats.isDirectory()) yield* entriesBelow(top, selection, `${path}/`)
  }
}

export const walk = (top: string, selection: Selection): Array<TreeEntry> =>
  Array.from(entriesBelow(top, selection), ([path, stats]) => {
    const kind = kindOf(stats)
    const target = kind === "link" ? readLink(`${top}/${path}`) : undefined
    const size = kind === "file" ? stats.size : 0
    const { mtimeMs: modified, ctimeMs: changed, ino: inode } = stats
    return { path, kind, size, mode: stats.mode & 0o7777, modified, changed, inode, target }
  })

const linksHard = (from: string, to: string): boolean => {
  try {
    disk.linkSync(toBytes(from), toBytes(to))
    return true
  } catch {
    return false
  }
}

const copyContents = async (from: string, to: string, size: number): Promise<void> => {
  const flags = disk.constants.COPYFILE_FICLONE | disk.constants.COPYFILE_EXCL
  const blocking = () => onPath(from, (at) => disk.copyFileSync(at, toBytes(to), flags))
  if (size <= LARGEST_BLOCKING_COPY) return blocking()
  return disk.promises.copyFile(toBytes(from), toBytes(to), flags).catch((cause) => {
    if (codeOf(cause) !== "ESTALE") throw cause
    blocking()
  })
}

/** From Node 22 on, a copy is given its source's owner and group. It should have those of any new file there. */
const adopt = (copy: string, source: disk.Stats): void => {
  if (process.version.startsWith("v20.")) return
  const folder = onPath(parentFolder(copy), (at) => disk.statSync(at))
  const owner = process.geteuid?.() ?? source.uid
  const group = folder.mode & SETGID ? folder.gid : (process.getegid?.() ?? source.gid)
  if (source.uid === owner && source.gid === group) return
  try {
    disk.chownSync(toBytes(copy), owner, group)
    if (source.mode & 0o6000) setMode(copy, source.mode)
  } catch {
    // Where owners cannot be changed, Node has not changed them either.
  }
}

/** Replaces a file or a link at `to`, and never writes through it. */
const replacing = async (to: string, make: () => void | Promise<void>): Promise<void> => {
  try {
    await make()
  } catch (cause) {
    if (codeOf(cause) !== "EEXIST") throw cause
    onPath(to, disk.unlinkSync)
    await make()
  }
}

export const copyFile = async (from: string, to: string, known?: disk.Stats): Promise<void> => {
  const stats = known ?? onPath(from, (at) => disk.statSync(at))
  await replacing(to, () => copyContents(from, to, stats.size))
  adopt(to, stats)
  // make goes by dates.
  onPath(to, (at) => disk.utimesSync(at, stats.mtimeMs / 1000, stats.mtimeMs / 1000))
}

const copyFolder = (copy: string, mode: number): void => {
  makeFolder(copy)
  const made = lstat(copy)
  if (made.isSymbolicLink()) {
    onPath(copy, disk.unlinkSync)
    copyFolder(copy, mode)
    return
  }
  // A folder that its owner cannot write could not be filled. An inherited setgid bit passes the group on.
  const wanted = (mode & 0o7777) | 0o700 | (made.mode & SETGID)
  if (wanted !== (made.mode & 0o7777)) setMode(copy, wanted)
}

/** Small files are copied by blocking calls, with a pause now and then, in which timers run and signals arrive. */
export const copyTree = async (
  from: string,
  to: string,
  options: CopyTreeOptions,
  signal: AbortSignal
): Promise<void> => {
  let paused = Date.now()
  const top = `${realPath(from)}/`
  makeFolder(to)
  const entries = entriesBelow(from, options)
  // A copy that is made inside its source must not be copied in turn.
  for (const [path, stats] of realPath(to).startsWith(top) ? [...entries] : entries) {
    signal.throwIfAborted()
    const source = `${from}/${path}`
    const copy = `${to}/${path}`
    if (stats.isDirectory()) copyFolder(copy, stats.mode)
    else if (stats.isSymbolicLink()) await replacing(copy, () => makeLink(copy, readLink(source)))
    else if (stats.isFile() && !(options.hardLink && linksHard(source, copy))) await copyFile(source, copy, stats)
    if (Date.now() - paused < BLOCKING_MILLISECONDS) continue
    await new Promise(setImmediate)
    paused = Date.now()
  }
}

const unlessAbsent = (work: () => void): void => {
  try {
    work()
  } catch (cause) {
    if (!isAbsence(cause)) throw cause
  }
}

const removeFolder = (path: string): void => {
  const empty = () => {
    for (const { name, kind } of listEntries(path))
      unlessAbsent(() =>
        kind === "folder" ? removeFolder(`${path}/${name}`) : onPath(`${path}/${name}`, disk.unlinkSync)
      )
  }
  try {
    empty()
  } catch (cause) {
    // Builds leave read-only folders behind.
    const { mode, uid } = lstat(path)
    if (codeOf(cause) !== "EACCES" || (mode & 0o700) === 0o700 || uid !== process.geteuid?.()) throw cause
    setMode(path, mode | 0o700)
    empty()
  }
  onPath(path, disk.rmdirSync)
}

/** Not by Node's rmSync, which in some releases leaves a link that leads nowhere. */
export const removeTree = (path: string): void =>
  unlessAbsent(() => (lstat(path).isDirectory() ? removeFolder(path) : onPath(path, disk.unlinkSync)))
