// The names of running contexts' folders. They say whose they are, so that a later launch can tell when one is unused.
import { escapeRegex } from "../python/patterns.ts"

const prefixFor = (host: string): string => `reeve_context_v1_${host.replace(/[^A-Za-z0-9.-]/g, "-")}_`

export const contextFolderPrefix = (host: string, pid: number): string => `${prefixFor(host)}${pid}_`

/** Picks the folders made on `host` from a listing. */
export const contextFoldersOf = (host: string, names: ReadonlyArray<string>): Array<string> => {
  const pattern = new RegExp(`^${escapeRegex(prefixFor(host))}\\d{1,9}_\\w+$`)
  return names.filter((name) => pattern.test(name))
}

/** A file in such a folder with the id of a second process that uses it: one that a client of the API started. */
export const STARTED_FILE = "started.pid"

/** The process that such a folder was made for. */
export const ownerOf = (host: string, name: string): number => Number.parseInt(name.slice(prefixFor(host).length), 10)
