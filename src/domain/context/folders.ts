// The names of running contexts' folders. They say whose they are, so that a later launch can tell when one is unused.

const prefixFor = (host: string): string => `reeve_context_v1_${host.replace(/[^A-Za-z0-9.-]/g, "-")}_`

export const contextFolderPrefix = (host: string, pid: number): string => `${prefixFor(host)}${pid}_`

/** Picks the folders made on `host` from a listing, each with the process that it was made for. */
export const contextFoldersOf = (host: string, names: ReadonlyArray<string>): Array<{ name: string; pid: number }> => {
  const prefix = prefixFor(host)
  return names
    .filter((name) => name.startsWith(prefix) && /^\d{1,9}_\w+$/.test(name.slice(prefix.length)))
    .map((name) => ({ name, pid: Number.parseInt(name.slice(prefix.length), 10) }))
}
