// Where an engine is found. bin/reeve looks for the same names.
import * as disk from "node:fs"
import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors/errors.ts"
import type { Environment } from "../../domain/text/expand.ts"
import { quickHash } from "../../domain/text/hash.ts"
import { parentFolder } from "../../domain/text/path.ts"
import type { FsError } from "../../services/Fs.ts"
import { isAbsence } from "./calls.ts"
import { toFsError } from "./Fs.ts"

/**
 * A link through /proc to the engine's open descriptor of `bootFileOf`. It leads to that file only while the engine
 * lives, is visible from here, and is of this build, all of which bash can so learn from one test.
 */
export const BUILD_LINK = "build"
/** Tells apart installations whose files are hard links to each other. */
export const INSTALLATION_LINK = "installation"
export const BELL = "bell"

export const bootFileOf = (installation: string): string => `${installation}/dist/boot.cjs`

/** Below a descriptor of the folder, since a socket's path may have only 107 bytes. */
export const socketOf = (engine: number, holder: number, folder: number): string =>
  `/proc/${holder}/fd/${folder}/socket-${engine}`

export const fileIdOf = ({ dev, ino }: disk.Stats): string => `${dev} ${ino}`

export const buildOf = (installation: string): string => {
  const stats = disk.statSync(bootFileOf(installation))
  return `${fileIdOf(stats)} ${stats.size} ${stats.mtimeMs}`
}

export const onFolder = <A>(action: FsError["action"], path: string, call: () => A): Effect.Effect<A, FsError> =>
  Effect.try({ try: call, catch: (cause) => toFsError(action, path, cause) })

export const engineFolder = (environment: Environment, installation: string): Effect.Effect<string, FsError> =>
  onFolder("read", bootFileOf(installation), () => {
    const base = [environment.XDG_RUNTIME_DIR, environment.TMPDIR].find((path) => path?.startsWith("/")) ?? "/tmp"
    const build = quickHash(`${disk.realpathSync(installation)} ${buildOf(installation)}`).toString(36)
    return `${base}/reeve-engine-${process.geteuid?.()}/${build}`
  })

/** An engine's replies are code that its callers run, so nobody else may be able to put one there. */
export const requirePrivate = (folder: string): Effect.Effect<void, Refusal | FsError> =>
  Effect.forEach(
    [parentFolder(folder), folder],
    (path) =>
      Effect.flatMap(
        onFolder("read", path, () => disk.lstatSync(path, { throwIfNoEntry: false })),
        (stats) =>
          !stats || (stats.isDirectory() && stats.uid === process.geteuid?.() && (stats.mode & 0o077) === 0)
            ? Effect.void
            : new Refusal({
                code: "unsafe-folder",
                problem: `${path} is not a folder that only you can use`,
                hint: "remove it, or set XDG_RUNTIME_DIR to a folder of your own"
              })
      ),
    { discard: true }
  )

/** Undefined unless it lives. */
export const pidOfEngine = (folder: string, installation: string): Effect.Effect<number | undefined, FsError> =>
  onFolder("read", folder, () => {
    try {
      const link = `${folder}/${BUILD_LINK}`
      const isAlive = fileIdOf(disk.statSync(link)) === fileIdOf(disk.statSync(bootFileOf(installation)))
      return isAlive ? Number(disk.readlinkSync(link).split("/")[2]) : undefined
    } catch (cause) {
      // The pid has gone, or has passed to another user's process.
      if (isAbsence(cause) || ["EACCES", "ESRCH"].includes((cause as NodeJS.ErrnoException).code ?? ""))
        return undefined
      throw cause
    }
  })
