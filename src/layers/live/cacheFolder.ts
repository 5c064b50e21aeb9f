import { chmodSync, lstatSync, readdirSync, statSync } from "node:fs"

/** Nothing can be read or made below it. */
const NO_CACHE = "/dev/null/reeve"

const isOwnOrRoots = (owner: number): boolean => owner === 0 || owner === process.geteuid?.()

const holdsOnlyOwn = (folder: string): boolean =>
  readdirSync(folder, { withFileTypes: true }).every((entry) => {
    const path = `${folder}/${entry.name}`
    const owner = lstatSync(path, { throwIfNoEntry: false })?.uid ?? 0
    return isOwnOrRoots(owner) && (!entry.isDirectory() || holdsOnlyOwn(path))
  })

/** The cache decides what a launch runs, so nobody else may have written it. One that a umask left open is closed. */
const isSafe = (folder: string): boolean => {
  try {
    const stat = statSync(folder, { throwIfNoEntry: false })
    if (!stat) return true
    if (!isOwnOrRoots(stat.uid)) return false
    if ((stat.mode & 0o022) === 0) return true
    if (!holdsOnlyOwn(folder)) return false
    chmodSync(folder, 0o700)
    return true
  } catch {
    return false
  }
}

/** Users who share a home folder, as under `sudo -E`, each get their own. */
export const cacheFolder = ({ XDG_CACHE_HOME, HOME } = process.env): string => {
  const usual = `${XDG_CACHE_HOME?.startsWith("/") ? XDG_CACHE_HOME : `${HOME ?? "/nonexistent"}/.cache`}/reeve`
  return [usual, `${usual}-${process.geteuid?.()}`].find(isSafe) ?? NO_CACHE
}
