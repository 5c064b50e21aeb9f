// The mode of a home's own folder says how open everything in it is to be.
export const SETGID = 0o2000
const STICKY = 0o1000

/** Whether several people write to a folder of this mode. */
export const isShared = (mode: number): boolean => (mode & 0o020) !== 0 && (mode & STICKY) === 0

/** In a shared folder the caller's umask has no say. In any other it cannot shut out those who may read the folder. */
export const umaskIn = (mode: number, own: number): number => (isShared(mode) ? ~mode & 0o077 : own & ~(mode & 0o055))

/** The mode of an installed file or folder. Others may remove from a folder, and read and run what the owner can. */
export const installedMode = (home: number, mode: number, isFolder: boolean): number => {
  if (!isShared(home)) return mode & ~0o002
  if (isFolder) return 0o700 | SETGID | (home & 0o075)
  const owner = (mode & 0o500) >> 6
  return (mode | (((owner << 3) | owner) & home)) & ~0o002
}
