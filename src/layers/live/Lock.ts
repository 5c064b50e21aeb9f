import { readdirSync } from "node:fs"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { joinPath, parentFolder } from "../../domain/text/path.ts"
import type { FsError } from "../../services/Fs.ts"
import { Lock, type LockType } from "../../services/Lock.ts"
import { toFsError } from "./Fs.ts"
import {
  claimFolder,
  type LockFile,
  makeFolderForLocks,
  makeLock,
  readLock,
  refreshLock,
  removeIfStill,
  UNLINKED,
  unlessAbsent
} from "./lockFiles.ts"
import { livingHolderOf, newClaim } from "./lockHolders.ts"

const POLL_MILLISECONDS = 25
const REFRESH_MILLISECONDS = 10_000
/** A folder that stays empty for so many polls has no holder: its maker died, or was told that it was there already. */
const EMPTY_POLLS = 80
const RETRIES = 3
const BREAKING = ".breaking"

const pause = Effect.promise(() => new Promise((wake) => setTimeout(wake, POLL_MILLISECONDS)))

/** A handle goes stale whenever another machine lets go of a lock, and a new folder is closed for a moment. */
const attempt = <A>(action: FsError["action"], path: string, call: () => A): Effect.Effect<A, FsError> => {
  const once = Effect.try({ try: call, catch: (cause) => toFsError(action, path, cause) })
  const retrying = (left: number): Effect.Effect<A, FsError> =>
    left === 0 ? once : Effect.catchAll(once, () => Effect.andThen(pause, retrying(left - 1)))
  return retrying(RETRIES)
}

/** Two waiters must not both break it: the second would remove the lock that the first has since taken. */
const breakLock = (path: string, abandoned: LockFile, mine: string, type: LockType): void => {
  const guard = makeLock(path + BREAKING, mine, type)
  if (!guard) return
  try {
    if (guard.text === mine) removeIfStill(path, abandoned)
  } finally {
    if (guard.text === mine || Date.now() - guard.refreshed > REFRESH_MILLISECONDS)
      removeIfStill(path + BREAKING, guard)
  }
}

/** Each call of the result gives the lock once it is taken, and until then the holder to wait for, if there is one. */
const taker = (path: string, mine: string, type: LockType): (() => LockFile | string | undefined) => {
  let emptyPolls = 0
  return () => {
    makeFolderForLocks(parentFolder(path))
    const found = makeLock(path, mine, type)
    emptyPolls = found && found.text === undefined ? emptyPolls + 1 : 0
    if (!found || found.text === mine) return found
    if (emptyPolls > EMPTY_POLLS) {
      claimFolder(path, mine)
      const claimed = readLock(path)
      return claimed?.text === mine ? claimed : undefined
    }
    if (emptyPolls > 0) return undefined
    const holder = livingHolderOf(found)
    if (holder === undefined) breakLock(path, found, mine, type)
    return holder
  }
}

const keepFresh = (path: string, taken: LockFile) =>
  Effect.acquireRelease(
    Effect.sync(() => setInterval(() => refreshLock(path, taken), REFRESH_MILLISECONDS).unref()),
    (timer) => {
      clearInterval(timer)
      // One that stays behind is broken once this process has ended.
      return Effect.ignore(attempt("remove", path, () => removeIfStill(path, taken)))
    }
  )

const listOrFail = (folder: string) =>
  attempt("read", folder, () =>
    (unlessAbsent(() => readdirSync(folder)) ?? [])
      .filter((name) => !name.endsWith(BREAKING) && !name.endsWith(UNLINKED))
      .map((name) => joinPath(folder, name))
  )

export const liveLock = Lock.of({
  acquire: (path, holder, onWait, { type = "symlink" } = {}) =>
    Effect.uninterruptibleMask((interruptibly) =>
      Effect.gen(function* () {
        const take = attempt("create", path, taker(path, newClaim(holder), type))
        let announced: string | undefined
        let found = yield* take
        while (typeof found !== "object") {
          if (found !== undefined && found !== announced) yield* interruptibly(onWait(found))
          announced = found ?? announced
          yield* interruptibly(pause)
          found = yield* take
        }
        yield* keepFresh(path, found)
      })
    ),
  list: (folder) => Effect.orDie(listOrFail(folder)),
  listOrFail
})

export const LockLive: Layer.Layer<Lock> = Layer.succeed(Lock, liveLock)
