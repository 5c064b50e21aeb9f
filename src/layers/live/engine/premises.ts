// The engine's folder: claiming it, showing launchers that the engine is there, and leaving it.
import * as disk from "node:fs"
import type { Socket } from "node:net"
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import {
  BELL,
  BUILD_LINK,
  bootFileOf,
  buildOf,
  engineFolder,
  fileIdOf,
  INSTALLATION_LINK,
  onFolder,
  requirePrivate,
  socketOf
} from "../engineFolder.ts"
import { toFsError } from "../Fs.ts"
import { liveLock } from "../Lock.ts"
import { ifPossible } from "../lockFiles.ts"

// Enough for an engine that is stopping to let go.
const LOCK_MILLISECONDS = 1000

const refusal = (problem: string) => new Refusal({ code: "server-failed", problem, hint: "" })

export const systemProgram = (name: string): Effect.Effect<string, Refusal> => {
  const found = [`/usr/bin/${name}`, `/bin/${name}`].find((path) => disk.existsSync(path))
  return found ? Effect.succeed(found) : refusal(`it needs ${name}, which is not in /usr/bin or /bin`)
}

const opened = (path: string, flags: string) =>
  Effect.acquireRelease(
    onFolder("read", path, () => disk.openSync(path, flags)),
    (descriptor) => Effect.sync(() => disk.closeSync(descriptor))
  )

/** Makes the folder. The socket lasts as long as the scope, for the workers of requests that are still running. */
export const openPremises = (installation: string, onConnection: (socket: Socket) => void) =>
  Effect.gen(function* () {
    const folder = yield* engineFolder(process.env as Record<string, string>, installation)
    yield* requirePrivate(folder)
    yield* onFolder("create", folder, () => disk.mkdirSync(folder, { recursive: true, mode: 0o700 }))
    yield* requirePrivate(folder)
    yield* Effect.addFinalizer(() =>
      Effect.sync(() => ifPossible(() => [folder, parentFolder(folder)].map((path) => disk.rmdirSync(path))))
    )
    const socketPath = socketOf(process.pid, process.pid, yield* opened(folder, "r"))
    const server = process.getBuiltinModule("node:net").createServer(onConnection)
    yield* onFolder("remove", folder, () => disk.rmSync(socketPath, { force: true }))
    yield* Effect.acquireRelease(
      Effect.async<void, ReturnType<typeof toFsError>>((resume) => {
        server.on("error", (cause) => resume(Effect.fail(toFsError("create", folder, cause))))
        server.listen(socketPath, () => resume(Effect.void))
      }),
      () => Effect.sync(() => void server.close())
    )
    return { folder, socketPath }
  })

/** Makes this process the one engine of the folder, until the scope closes. */
export const announce = (folder: string, installation: string) =>
  Effect.gen(function* () {
    let holder = ""
    const noteHolder = (name: string) =>
      Effect.sync(() => {
        holder = name
      })
    yield* Effect.timeoutFail(liveLock.acquire(`${folder}/lock`, `process ${process.pid}`, noteHolder), {
      duration: LOCK_MILLISECONDS,
      onTimeout: () => refusal(`${folder} belongs to ${holder}, perhaps of another container or machine`)
    })
    const bell = `${folder}/${BELL}`
    const clear = () => {
      for (const name of [BUILD_LINK, INSTALLATION_LINK, BELL]) disk.rmSync(`${folder}/${name}`, { force: true })
    }
    yield* onFolder("remove", folder, clear)
    const { spawnSync } = process.getBuiltinModule("node:child_process")
    const made = spawnSync(yield* systemProgram("mkfifo"), ["-m", "600", bell], { encoding: "utf8" })
    if (made.status !== 0) return yield* refusal(made.stderr || `${made.error}`)
    // Open for writing too, so that it never reaches its end.
    const bellDescriptor = yield* onFolder("read", bell, () => disk.openSync(bell, "r+"))
    const bellId = fileIdOf(disk.fstatSync(bellDescriptor))
    const isInPlace = () => ifPossible(() => fileIdOf(disk.lstatSync(bell))) === bellId
    // A folder that was removed and made again is another engine's.
    yield* Effect.addFinalizer(() => Effect.sync(() => isInPlace() && ifPossible(clear)))
    const boot = yield* opened(bootFileOf(installation), "r")
    const build = yield* onFolder("read", installation, () => buildOf(installation))
    yield* onFolder("create", folder, () => {
      disk.symlinkSync(installation, `${folder}/${INSTALLATION_LINK}`)
      disk.symlinkSync(`/proc/${process.pid}/fd/${boot}`, `${folder}/${BUILD_LINK}`)
    })
    const { Socket } = process.getBuiltinModule("node:net")
    return {
      bell: new Socket({ fd: bellDescriptor, writable: false }),
      bellId,
      isInPlace,
      isOfThisBuild: () => ifPossible(() => buildOf(installation)) === build
    }
  })
