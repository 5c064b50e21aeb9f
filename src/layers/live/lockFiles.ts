// A lock on disk: a symlink, a file or a folder that holds its holder's claim. Any of them keeps the others out.
import * as disk from "node:fs"
import { baseName, joinPath, parentFolder } from "../../domain/text/path.ts"
import type { LockType } from "../../services/Lock.ts"

/** No name of rez's looks like this, so an earlier reeve does not read a pid into it. */
const CLAIM_FILE = "reeve-claim.json"
/** Ends the name of a claim that is about to be linked. */
export const UNLINKED = ".claim"
/** The folders in which a home and a package cache keep their locks. */
const LOCKS_FOLDER = /\/\.(?:locks|sys)(?:\/[^/]+)?$/

export interface LockFile {
  readonly kind: "symlink" | "file" | "folder"
  /** A claim of reeve's, or for rez's lock the name that it goes by. Undefined for a folder with nothing in it. */
  readonly text: string | undefined
  readonly inode: number
  readonly refreshed: number
}

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? ""

const unless = <A>(codes: ReadonlyArray<string>, call: () => A): A | undefined => {
  try {
    return call()
  } catch (error) {
    if (codes.includes(codeOf(error))) return undefined
    throw error
  }
}

export const unlessAbsent = <A>(call: () => A): A | undefined => unless(["ENOENT", "ENOTDIR"], call)

export const ifPossible = <A>(call: () => A): A | undefined => {
  try {
    return call()
  } catch {
    return undefined
  }
}

/** rez's hard link is empty, and has its holder's name beside it. */
const otherNameOf = (path: string, inode: number): string | undefined =>
  disk.readdirSync(parentFolder(path)).find((name) => {
    const stat = ifPossible(() => disk.lstatSync(joinPath(parentFolder(path), name)))
    return name !== baseName(path) && stat?.ino === inode
  })

/** Undefined only if there is no lock. One that its holder's umask has closed has an empty text. */
export const readLock = (path: string): LockFile | undefined =>
  unlessAbsent((): LockFile => {
    const stat = disk.lstatSync(path)
    const facts = { inode: stat.ino, refreshed: stat.mtimeMs }
    const read = (file: string) => unless(["EACCES"], () => disk.readFileSync(file, "utf8")) ?? ""
    if (stat.isSymbolicLink()) return { ...facts, kind: "symlink", text: disk.readlinkSync(path) }
    if (!stat.isDirectory())
      return { ...facts, kind: "file", text: stat.size > 0 ? read(path) : (otherNameOf(path, stat.ino) ?? "") }
    const names = unless(["EACCES"], () => disk.readdirSync(path)) ?? [""]
    if (!names.includes(CLAIM_FILE)) return { ...facts, kind: "folder", text: names[0] }
    const file = joinPath(path, CLAIM_FILE)
    return { ...facts, kind: "folder", text: read(file), refreshed: disk.lstatSync(file).mtimeMs }
  })

/** Whoever may lock in a folder must be able to read and break the locks there, whatever their maker's umask. */
const shareAsParent = (folder: string): void => {
  const { gid, mode } = disk.statSync(parentFolder(folder))
  ifPossible(() => disk.chownSync(folder, -1, gid))
  ifPossible(() => disk.chmodSync(folder, (mode & 0o3777) | 0o700))
}

export const makeFolderForLocks = (folder: string): void => {
  if (!LOCKS_FOLDER.test(folder)) disk.mkdirSync(folder, { recursive: true })
  else if (!disk.existsSync(folder)) {
    makeFolderForLocks(parentFolder(folder))
    if (disk.mkdirSync(folder, { recursive: true })) shareAsParent(folder)
  }
}

const writeClaim = (file: string, claim: string): void => {
  const descriptor = disk.openSync(file, "wx")
  try {
    ifPossible(() => disk.fchmodSync(descriptor, 0o644))
    disk.writeFileSync(descriptor, claim)
  } catch (error) {
    ifPossible(() => disk.unlinkSync(file))
    throw error
  } finally {
    disk.closeSync(descriptor)
  }
}

/** Of those who think that an empty folder is theirs, only one can make the file. */
export const claimFolder = (path: string, claim: string): void =>
  unless(["EEXIST", "ENOENT"], () => {
    writeClaim(joinPath(path, CLAIM_FILE), claim)
    // rez does not look before it adds its own.
    if (disk.readdirSync(path).length > 1) disk.unlinkSync(joinPath(path, CLAIM_FILE))
  })

const MAKERS: Readonly<Record<LockType, (path: string, claim: string) => void>> = {
  symlink: (path, claim) => disk.symlinkSync(claim, path),
  link: (path, claim) => {
    const file = `${path}.${Math.random().toString(36).slice(2)}${UNLINKED}`
    writeClaim(file, claim)
    try {
      disk.linkSync(file, path)
    } finally {
      ifPossible(() => disk.unlinkSync(file))
    }
  },
  mkdir: (path, claim) => {
    disk.mkdirSync(path)
    try {
      shareAsParent(path)
      claimFolder(path, claim)
    } catch (error) {
      ifPossible(() => disk.rmdirSync(path))
      throw error
    }
  }
}

/**
 * Tries to make the lock, and gives what is there afterwards. Only that tells whose it is: NFS answers a repeated
 * request as if another had been first.
 */
export const makeLock = (path: string, claim: string, type: LockType): LockFile | undefined => {
  try {
    MAKERS[type](path, claim)
  } catch (error) {
    // Shares that have no links refuse them with all manner of errors.
    if (codeOf(error) !== "EEXIST" && type !== "mkdir") return makeLock(path, claim, "mkdir")
    if (codeOf(error) !== "EEXIST") throw error
  }
  return readLock(path)
}

/** Not with `rmSync`, which in some versions of Node takes a link that leads nowhere for absent. */
export const removeIfStill = (path: string, { kind, text, inode }: LockFile): void => {
  const now = readLock(path)
  // Some shares make up inode numbers as they go, and a claim is unique without one.
  if (now?.kind !== kind || now.text !== text || (!text && now.inode !== inode)) return
  unless(["ENOENT", "ENOTEMPTY", "EEXIST"], () => {
    if (kind !== "folder") return disk.unlinkSync(path)
    for (const name of disk.readdirSync(path)) unlessAbsent(() => disk.unlinkSync(joinPath(path, name)))
    disk.rmdirSync(path)
  })
}

export const refreshLock = (path: string, { kind }: LockFile): void => {
  for (const each of kind === "folder" ? [path, joinPath(path, CLAIM_FILE)] : [path])
    ifPossible(() => disk.lutimesSync(each, new Date(), new Date()))
}
