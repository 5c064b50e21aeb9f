import * as disk from "node:fs"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { type Found, Fs, FsError } from "../../services/Fs.ts"
import { inBatch } from "./batch.ts"
import { digestOf, readBytesUpTo, readHead, readTextLater, readTextUpTo } from "./reading.ts"
import { statNow, toStat } from "./stat.ts"
import { copyTree, entriesOf, removeTree, walk } from "./trees.ts"

const NOTHING_THERE = new Set(["ENOENT", "ENOTDIR", "EISDIR"])

export const toFsError = (action: FsError["action"], path: string, cause: unknown): FsError =>
  new FsError({ action, path, code: (cause as NodeJS.ErrnoException).code ?? String(cause) })

const absentOrError =
  (action: FsError["action"]) =>
  (path: string, cause: unknown): Found<never> =>
    NOTHING_THERE.has((cause as NodeJS.ErrnoException).code ?? "") ? undefined : toFsError(action, path, cause)

const attempt = <A>(action: FsError["action"], path: string, run: () => A): Effect.Effect<A, FsError> =>
  Effect.try({ try: run, catch: (cause) => toFsError(action, path, cause) })

/** For work on many files, whose error names the one at fault. */
const errorAmong =
  (action: FsError["action"], top: string) =>
  (cause: unknown): FsError => {
    const { path, dest } = cause as { path?: string; dest?: string }
    return toFsError(action, (action === "create" ? dest : path) ?? top, cause)
  }

const attemptMany = <A>(action: FsError["action"], top: string, run: () => A): Effect.Effect<A, FsError> =>
  Effect.try({ try: run, catch: errorAmong(action, top) })

const listInDiskOrder = (path: string): Array<string> => {
  const folder = disk.opendirSync(path)
  try {
    const names: Array<string> = []
    for (let entry = folder.readSync(); entry; entry = folder.readSync()) names.push(entry.name)
    return names
  } finally {
    folder.closeSync()
  }
}

export const liveFs = Fs.of({
  readTexts: (paths, most) =>
    inBatch(paths, {
      now: (path) => (most === undefined ? disk.readFileSync(path, "utf8") : readTextUpTo(path, most)),
      later: (path) => readTextLater(path, most),
      recover: absentOrError("read")
    }),
  readBytes: (path, most) =>
    attempt("read", path, () => (most === undefined ? disk.readFileSync(path) : readBytesUpTo(path, most))),
  readHeads: (paths, length) => Effect.sync(() => paths.map((path) => readHead(path, length))),
  digests: (paths, algorithm) =>
    attemptMany("read", paths[0] ?? "", () => paths.map((path) => digestOf(path, algorithm))),
  listEntries: (paths) =>
    inBatch(paths, {
      now: (path) => entriesOf(disk.readdirSync(path, { withFileTypes: true })),
      later: async (path) => entriesOf(await disk.promises.readdir(path, { withFileTypes: true })),
      recover: absentOrError("list")
    }),
  walk: (path, skip = []) => attemptMany("list", path, () => walk(path, skip)),
  listFolders: (paths, options) =>
    inBatch(paths, {
      now: (path) => (options?.diskOrder ? listInDiskOrder(path) : disk.readdirSync(path)),
      later: async (path) => (options?.diskOrder ? listInDiskOrder(path) : disk.promises.readdir(path)),
      recover: absentOrError("list")
    }),
  statAll: (paths) =>
    inBatch(paths, {
      now: statNow,
      later: async (path) => toStat(await disk.promises.stat(path)),
      recover: () => undefined
    }),
  realPath: (path) => Effect.sync(() => (disk.existsSync(path) ? disk.realpathSync.native(path) : path)),
  readLink: (path) =>
    Effect.orElseSucceed(
      attempt("read", path, () => disk.readlinkSync(path)),
      () => undefined
    ),
  writeText: (path, text, options) =>
    attempt("write", path, () => disk.writeFileSync(path, text, { mode: options?.executable ? 0o777 : 0o666 })),
  appendText: (path, text) => attempt("write", path, () => disk.appendFileSync(path, text)),
  setMode: (path, mode) => attempt("write", path, () => disk.chmodSync(path, mode)),
  touch: (path, time) => attempt("write", path, () => disk.utimesSync(path, time / 1000, time / 1000)),
  space: (path) =>
    Effect.map(
      attempt("read", path, () => disk.statfsSync(path)),
      ({ bsize, blocks, bavail }) => ({ total: blocks * bsize, free: bavail * bsize })
    ),
  makeLinks: (links) =>
    attemptMany("create", links[0]?.[0] ?? "", () => {
      for (const [path, target] of links) disk.symlinkSync(target, path)
    }),
  copyTree: (from, to, options = {}) =>
    Effect.uninterruptible(
      Effect.tryPromise({ try: () => copyTree(from, to, options), catch: errorAmong("copy", from) })
    ),
  rename: (from, to) => attempt("write", to, () => disk.renameSync(from, to)),
  makeFolder: (path) => attempt("create", path, () => void disk.mkdirSync(path, { recursive: true })),
  makePrivateFolder: (prefix) => attempt("create", prefix, () => disk.mkdtempSync(prefix)),
  remove: (path) => attempt("remove", path, () => removeTree(path)),
  removeIfEmpty: (path) => Effect.isSuccess(attempt("remove", path, () => disk.rmdirSync(path)))
})

export const FsLive: Layer.Layer<Fs> = Layer.succeed(Fs, liveFs)
