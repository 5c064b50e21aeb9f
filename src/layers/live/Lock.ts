// A lock is a symlink whose target describes its holder: making one is a single step, on NFS too.
import * as disk from "node:fs"
import { hostname } from "node:os"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Layer from "effect/Layer"
import { decodeJson, Schema } from "../../domain/schema.ts"
import { joinPath, parentFolder } from "../../domain/text/path.ts"
import { Lock } from "../../services/Lock.ts"
import { toFsError } from "./Fs.ts"

const POLL_MILLISECONDS = 25
const REFRESH_MILLISECONDS = 10_000
// Long, because a holder does not refresh during a blocking call, and two machines' clocks differ.
const ABANDONED_MILLISECONDS = 600_000
const BREAKING = ".breaking"

const claimSchema = () =>
  Schema.Struct({
    format: Schema.Literal(1),
    holder: Schema.String,
    machine: Schema.String,
    pid: Schema.Number,
    started: Schema.String
  })

const ifPossible = <A>(read: () => A): A | undefined => Either.getOrUndefined(Either.try(read))

/** Containers may share a host name, and still not see each other's processes. */
const machine = (): string => `${hostname()} ${ifPossible(() => disk.readlinkSync("/proc/self/ns/pid")) ?? ""}`

/** Tells a process from a later one with its pid. Undefined if it has ended, and empty if that cannot be seen. */
const startOf = (pid: number): string | undefined => {
  const stat = ifPossible(() => disk.readFileSync(`/proc/${pid}/stat`, "utf8"))
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ")
  if (fields) return fields[0] === "Z" ? undefined : fields[19]
  const signalled = Either.try(() => process.kill(pid, 0))
  return Either.isLeft(signalled) && (signalled.left as NodeJS.ErrnoException).code === "ESRCH" ? undefined : ""
}

const isOld = (path: string, milliseconds: number): boolean =>
  Date.now() - (ifPossible(() => disk.lstatSync(path).mtimeMs) ?? Date.now()) > milliseconds

const isAbandoned = (path: string, claim: ReturnType<typeof claimSchema>["Type"] | undefined): boolean => {
  if (claim?.machine !== machine()) return isOld(path, ABANDONED_MILLISECONDS)
  const started = startOf(claim.pid)
  return started !== "" && started !== claim.started
}

const tryLink = (text: string, path: string): boolean => {
  try {
    disk.symlinkSync(text, path)
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false
    throw error
  }
}

const removeIfStill = (path: string, text: string | undefined): void => {
  if (ifPossible(() => disk.readlinkSync(path)) === text) ifPossible(() => disk.rmSync(path, { recursive: true }))
}

/** Two waiters must not both break it: the second would remove the lock that the first has since taken. */
const breakLock = (path: string, text: string | undefined): void => {
  if (isOld(path + BREAKING, REFRESH_MILLISECONDS)) ifPossible(() => disk.unlinkSync(path + BREAKING))
  if (!tryLink("format 1", path + BREAKING)) return
  removeIfStill(path, text)
  disk.unlinkSync(path + BREAKING)
}

/**
 * rez's lock is a hard link to, or a folder that holds, a file named after the holder's host and process. Digits
 * follow the pid with nothing between, so the holder is alive if any start of them is a process.
 */
const awaitForeign = (path: string): string | undefined => {
  const stat = ifPossible(() => disk.lstatSync(path))
  if (!stat || stat.isSymbolicLink()) return undefined
  const folder = stat.isDirectory() ? path : parentFolder(path)
  const name = ifPossible(() => disk.readdirSync(folder))?.find(
    (each) =>
      folder === path ||
      (joinPath(folder, each) !== path && ifPossible(() => disk.lstatSync(joinPath(folder, each)).ino) === stat.ino)
  )
  const [, host = "", digits = ""] =
    /^(.*?)(?:-[0-9a-f]{8,})?\.(?:[0-9a-f]{8,}-)?(\d+)(?:-\d+)?$/.exec(name ?? "") ?? []
  const pids = [...digits.slice(0, 7)].map((_, i) => Number(digits.slice(0, i + 1)))
  const isRez = (pid: number) =>
    /rez|python/.test(ifPossible(() => disk.readFileSync(`/proc/${pid}/cmdline`, "utf8")) ?? "")
  const hasEnded = host === hostname() && process.platform === "linux" && !pids.some(isRez)
  if (!hasEnded && !isOld(path, ABANDONED_MILLISECONDS)) return host ? `rez on ${host} (${name})` : "another tool"
  breakLock(path, undefined)
  return undefined
}

/** Gives true on success, and otherwise the holder to wait for, if it is alive. */
const tryToTake = (path: string, mine: string): true | string | undefined => {
  disk.mkdirSync(parentFolder(path), { recursive: true })
  if (tryLink(mine, path)) return true
  const theirs = ifPossible(() => disk.readlinkSync(path))
  if (theirs === undefined) return awaitForeign(path)
  const claim = Either.getOrUndefined(decodeJson(claimSchema(), theirs))
  if (!isAbandoned(path, claim)) return claim?.holder ?? "an unknown holder"
  breakLock(path, theirs)
  return undefined
}

const keepFresh = (path: string, mine: string) =>
  Effect.acquireRelease(
    Effect.sync(() =>
      setInterval(() => ifPossible(() => disk.lutimesSync(path, new Date(), new Date())), REFRESH_MILLISECONDS).unref()
    ),
    (timer) =>
      Effect.sync(() => {
        clearInterval(timer)
        removeIfStill(path, mine)
      })
  )

export const liveLock = Lock.of({
  acquire: (path, holder, onWait) =>
    Effect.uninterruptibleMask((interruptibly) =>
      Effect.gen(function* () {
        const { pid } = process
        const mine = JSON.stringify({ format: 1, holder, machine: machine(), pid, started: startOf(pid) ?? "" })
        const take = Effect.try({
          try: () => tryToTake(path, mine),
          catch: (cause) => toFsError("create", path, cause)
        })
        let announced: string | undefined
        for (let other = yield* take; other !== true; other = yield* take) {
          if (other && other !== announced) yield* onWait(other)
          announced = other ?? announced
          yield* interruptibly(Effect.promise(() => new Promise((wake) => setTimeout(wake, POLL_MILLISECONDS))))
        }
        yield* keepFresh(path, mine)
      })
    ),
  list: (folder) =>
    Effect.sync(() =>
      (ifPossible(() => disk.readdirSync(folder)) ?? [])
        .filter((name) => !name.endsWith(BREAKING))
        .map((name) => joinPath(folder, name))
    )
})

export const LockLive: Layer.Layer<Lock> = Layer.succeed(Lock, liveLock)
