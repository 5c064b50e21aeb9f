// Work on whole folders, for the live Fs. These throw Node's errors.
import * as disk from "node:fs"
import type { Entry } from "../../domain/link/tree.ts"
import { compareText } from "../../domain/text/words.ts"
import type { CopyOptions, TreeEntry } from "../../services/Fs.ts"

const LARGEST_BLOCKING_COPY = 1 << 20
const BLOCKING_MILLISECONDS = 100

const kindOf = (entry: disk.Dirent | disk.Stats): Entry["kind"] =>
  entry.isFile() ? "file" : entry.isDirectory() ? "folder" : entry.isSymbolicLink() ? "link" : "other"

export const entriesOf = (listing: ReadonlyArray<disk.Dirent>): Array<Entry> =>
  listing.map((entry) => ({ name: entry.name, kind: kindOf(entry) })).sort((a, b) => compareText(a.name, b.name))

function* entriesBelow(top: string, skip: ReadonlyArray<string>, folder = ""): Generator<TreeEntry> {
  for (const name of disk.readdirSync(`${top}/${folder}`).sort()) {
    if (skip.includes(name)) continue
    const path = folder + name
    const stats = disk.lstatSync(`${top}/${path}`)
    const kind = kindOf(stats)
    const target = kind === "link" ? disk.readlinkSync(`${top}/${path}`) : undefined
    const size = kind === "file" ? stats.size : 0
    yield { path, kind, size, mode: stats.mode & 0o7777, modified: stats.mtimeMs, changed: stats.ctimeMs, target }
    if (kind === "folder") yield* entriesBelow(top, skip, `${path}/`)
  }
}

export const walk = (top: string, skip: ReadonlyArray<string>): Array<TreeEntry> => [...entriesBelow(top, skip)]

const linksHard = (from: string, to: string): boolean => {
  try {
    disk.linkSync(from, to)
    return true
  } catch {
    return false
  }
}

/** Small files are copied by blocking calls, with a pause now and then, so that the timers of locks still run. */
export const copyTree = async (from: string, to: string, { skip = [], hardLink }: CopyOptions): Promise<void> => {
  let paused = Date.now()
  const top = `${disk.realpathSync(from)}/`
  disk.mkdirSync(to, { recursive: true })
  // A copy that is made inside its source must not be copied in turn.
  const entries = disk.realpathSync(to).startsWith(top) ? walk(from, skip) : entriesBelow(from, skip)
  for (const { path, kind, size, mode, modified, target } of entries) {
    const [source, copy] = [`${from}/${path}`, `${to}/${path}`]
    if (kind === "folder") {
      disk.mkdirSync(copy, { recursive: true })
      // A folder that its owner cannot write could be neither filled nor removed.
      disk.chmodSync(copy, mode | 0o700)
    } else if (target !== undefined) disk.symlinkSync(target, copy)
    else if (kind === "file" && !(hardLink && linksHard(source, copy))) {
      await (size > LARGEST_BLOCKING_COPY ? disk.promises.copyFile : disk.copyFileSync)(
        source,
        copy,
        disk.constants.COPYFILE_FICLONE
      )
      // make goes by dates.
      disk.utimesSync(copy, modified / 1000, modified / 1000)
    }
    if (Date.now() - paused < BLOCKING_MILLISECONDS) continue
    await new Promise(setImmediate)
    paused = Date.now()
  }
}

export const removeTree = (path: string): void => {
  const remove = () => disk.rmSync(path, { recursive: true, force: true })
  try {
    remove()
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === "ENOTDIR") return
    if (code !== "EACCES" || !disk.lstatSync(path).isDirectory()) throw error
    // Builds leave read-only folders behind.
    const folders = walk(path, []).filter(({ kind }) => kind === "folder")
    for (const folder of [{ path: "." }, ...folders]) disk.chmodSync(`${path}/${folder.path}`, 0o700)
    remove()
  }
}
