import * as disk from "node:fs"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { type Found, Fs, FsError, type Stat } from "../../services/Fs.ts"
import { inBatch, type Pace } from "./batch.ts"
import * as calls from "./calls.ts"
import { fromBytes, isGarbled, toBytes } from "./names.ts"
import { digestOf, readBytesUpTo, readHead, readTextLater, readTextUpTo } from "./reading.ts"
import { statLater, statNow } from "./stat.ts"
import { copyFile, copyTree, removeTree, walk } from "./trees.ts"
import { holdUmask } from "./umask.ts"

const { codeOf, isAbsence, onPath } = calls

export const toFsError = (action: FsError["action"], path: string, cause: unknown): FsError =>
  new FsError({ action, path, code: codeOf(cause) ?? String(cause) })

const absentOrError =
  (action: FsError["action"]) =>
  (path: string, cause: unknown): Found<never> =>
    isAbsence(cause) || codeOf(cause) === "EISDIR" ? undefined : toFsError(action, path, cause)

const attempt = <A>(action: FsError["action"], path: string, run: () => A): Effect.Effect<A, FsError> =>
  Effect.try({ try: run, catch: (cause) => toFsError(action, path, cause) })

/** For work on many files, whose error names the one at fault. */
const errorAmong =
  (action: FsError["action"], top: string) =>
  (cause: unknown): FsError => {
    const { path, dest } = cause as { path?: string | Buffer; dest?: string | Buffer }
    return toFsError(action, String((action === "create" ? dest : path) ?? top), cause)
  }

const attemptMany = <A>(action: FsError["action"], top: string, run: () => A): Effect.Effect<A, FsError> =>
  Effect.try({ try: run, catch: errorAmong(action, top) })

/** An interruption waits for the call that is under way, so that nothing is written after a finalizer has cleaned up. */
const copying = (from: string, copy: (signal: AbortSignal) => Promise<void>): Effect.Effect<void, FsError> =>
  Effect.async((resume, signal) => {
    const ended = copy(signal).then(
      () => resume(Effect.void),
      (cause) => resume(Effect.fail(errorAmong("copy", from)(cause)))
    )
    return Effect.promise(() => ended)
  })

const paces: Record<"stat" | "list" | "read", Pace> = { stat: {}, list: {}, read: {} }

const statsOr = <B>(paths: ReadonlyArray<string>, recover: (path: string, cause: unknown) => B) =>
  inBatch<Stat | undefined, B>(paths, {
    now: (path) => onPath(path, statNow),
    later: (path) => statLater(toBytes(path)),
    recover,
    pace: paces.stat
  })

const checkedLink = (path: string): Effect.Effect<string | undefined, FsError> =>
  attempt("read", path, () => {
    try {
      return calls.readLink(path)
    } catch (cause) {
      if (isAbsence(cause) || codeOf(cause) === "EINVAL") return undefined
      throw cause
    }
  })

const checkedRealPath = (path: string): Effect.Effect<string, FsError> =>
  attempt("read", path, () => {
    try {
      return calls.realPath(path)
    } catch (cause) {
      if (isAbsence(cause)) return path
      throw cause
    }
  })

const listNamesLater = async (path: string): Promise<Array<string>> => {
  const names = await disk.promises.readdir(toBytes(path))
  return names.some(isGarbled) ? calls.listNames(path) : names
}

const listInDiskOrderLater = async (path: string): Promise<Array<string>> => {
  const names: Array<string> = []
  for await (const { name } of await disk.promises.opendir(toBytes(path), { encoding: "latin1" }))
    names.push(fromBytes(Buffer.from(name, "latin1")))
  return names
}

export const liveFs = Fs.of({
  readTexts: (paths, most) =>
    inBatch(paths, {
      now: (path) =>
        most === undefined ? onPath(path, (at) => disk.readFileSync(at, "utf8")) : readTextUpTo(path, most),
      later: (path) => readTextLater(path, most),
      recover: absentOrError("read"),
      pace: paces.read
    }),
  readBytes: (path, most) =>
    attempt("read", path, () =>
      most === undefined ? onPath(path, (at) => disk.readFileSync(at)) : readBytesUpTo(path, most)
    ),
  readHeads: (paths, length) => Effect.sync(() => paths.map((path) => readHead(path, length))),
  digests: (paths, algorithm) =>
    attemptMany("read", paths[0] ?? "", () => paths.map((path) => digestOf(path, algorithm))),
  listEntries: (paths) =>
    inBatch(paths, {
      now: calls.listEntries,
      later: async (path) => calls.entriesOf(path, await disk.promises.readdir(toBytes(path), { withFileTypes: true })),
      recover: absentOrError("list"),
      pace: paces.list
    }),
  walk: (path, skip, leaveOut) => attemptMany("list", path, () => walk(path, { skip, leaveOut })),
  listFolders: (paths, options) =>
    inBatch(paths, {
      now: options?.diskOrder ? calls.listInDiskOrder : calls.listNames,
      later: options?.diskOrder ? listInDiskOrderLater : listNamesLater,
      recover: absentOrError("list"),
      pace: paces.list
    }),
  statAll: (paths) => statsOr(paths, () => undefined),
  checkedStats: (paths) => statsOr(paths, absentOrError("read")),
  realPath: (path) => Effect.orElseSucceed(checkedRealPath(path), () => path),
  checkedRealPath,
  readLink: (path) => Effect.orElseSucceed(checkedLink(path), () => undefined),
  checkedLink,
  writeText: (path, text, options) =>
    attempt("write", path, () =>
      onPath(path, (at) => disk.writeFileSync(at, text, { mode: options?.executable ? 0o777 : 0o666 }))
    ),
  appendText: (path, text) => attempt("write", path, () => disk.appendFileSync(toBytes(path), text)),
  setMode: (path, mode) => attempt("write", path, () => calls.setMode(path, mode)),
  setOwner: (path, owner, group) =>
    attempt("write", path, () => onPath(path, (at) => disk.chownSync(at, owner, group))),
  holdUmask,
  touch: (path, time) => attempt("write", path, () => calls.touch(path, time)),
  space: (path) =>
    Effect.map(
      attempt("read", path, () => onPath(path, (at) => disk.statfsSync(at))),
      ({ bsize, blocks, bavail }) => ({ total: blocks * bsize, free: bavail * bsize })
    ),
  makeLinks: (links) =>
    attemptMany("create", links[0]?.[0] ?? "", () => {
      // Threads would be slower: the kernel locks a folder for nearly all the time that a new link takes.
      for (const link of links) calls.makeLink(link[0], link[1])
    }),
  copyFile: (from, to) => copying(from, () => copyFile(from, to)),
  copyTree: (from, to, options = {}) => copying(from, (signal) => copyTree(from, to, options, signal)),
  rename: (from, to) => attempt("write", to, () => onPath(from, (at) => disk.renameSync(at, toBytes(to)))),
  makeFolder: (path) => attempt("create", path, () => calls.makeFolder(path)),
  makePrivateFolder: (prefix) => attempt("create", prefix, () => disk.mkdtempSync(prefix)),
  remove: (path) => attempt("remove", path, () => removeTree(path)),
  removeIfEmpty: (path) => Effect.isSuccess(attempt("remove", path, () => onPath(path, disk.rmdirSync)))
})

export const FsLive: Layer.Layer<Fs> = Layer.succeed(Fs, liveFs)
