// Makes the archive of a payload, for the live Packer. This throws `FsError`s for what it reads, and Node's for the rest.
import * as disk from "node:fs"
import type { ObjectRef } from "../../domain/remote/layout.ts"
import { joinPath } from "../../domain/text/path.ts"
import { FsError, type TreeEntry } from "../../services/Fs.ts"
import { onPath } from "./calls.ts"
import { crypto, zlib } from "./codec.ts"
import { toFsError } from "./Fs.ts"
import { changedSinceWalk, isAsWalked, tarPieces } from "./writeTar.ts"

const RUN_BYTES = 1 << 20
const RUNS_AT_ONCE = 4
const SAMPLES = 8
const SAMPLE_BYTES = 4096
const GZIP_HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]
const LAST_DEFLATE_BLOCK = [3, 0]

function* contentOf(path: string, walked: TreeEntry): Generator<Uint8Array> {
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = disk.constants
  let descriptor: number | undefined
  try {
    descriptor = onPath(path, (at) => disk.openSync(at, O_RDONLY | O_NOFOLLOW | O_NONBLOCK))
    for (let left = walked.size; left > 0; ) {
      const piece = Buffer.allocUnsafe(Math.min(left, RUN_BYTES))
      const count = disk.readSync(descriptor, piece)
      if (count === 0) throw changedSinceWalk(path)
      left -= count
      yield piece.subarray(0, count)
    }
    const { size, mtimeMs, ctimeMs } = disk.fstatSync(descriptor)
    if (!isAsWalked(walked, { size, modified: mtimeMs, changed: ctimeMs })) throw changedSinceWalk(path)
  } catch (cause) {
    throw cause instanceof FsError ? cause : toFsError("read", path, cause)
  } finally {
    if (descriptor !== undefined) disk.closeSync(descriptor)
  }
}

function* inRuns(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  let run: Array<Uint8Array> = []
  let size = 0
  for (const piece of pieces) {
    run.push(piece)
    size += piece.length
    if (size < RUN_BYTES) continue
    yield run.length === 1 ? piece : Buffer.concat(run)
    run = []
    size = 0
  }
  yield Buffer.concat(run)
}

/** Images and archives are compressed already, and trying again takes ten times as long as storing them. */
const isWorthCompressing = (run: Uint8Array): boolean => {
  if (run.length < RUN_BYTES) return true
  const starts = Array.from({ length: SAMPLES }, (_, i) => Math.floor((i * run.length) / SAMPLES))
  const sample = Buffer.concat(starts.map((start) => run.subarray(start, start + SAMPLE_BYTES)))
  return zlib().deflateRawSync(sample, { level: 1 }).length < 0.98 * sample.length
}

/** One gzip stream, whose runs are compressed side by side, as pigz does. zlib's own stream would use one core. */
class GzipFile {
  private readonly pending: Array<Promise<Uint8Array | Error>> = [Promise.resolve(Buffer.from(GZIP_HEADER))]
  private checksum = 0

  constructor(
    private readonly descriptor: number,
    private readonly signal: AbortSignal
  ) {}

  add(run: Uint8Array): Promise<void> {
    const { constants, crc32, deflateRaw } = zlib()
    const level = isWorthCompressing(run) ? constants.Z_DEFAULT_COMPRESSION : constants.Z_NO_COMPRESSION
    const options = { level, finishFlush: constants.Z_SYNC_FLUSH, chunkSize: run.length + 1024 }
    this.checksum = crc32(run, this.checksum)
    this.pending.push(new Promise((resolve) => deflateRaw(run, options, (cause, bytes) => resolve(cause ?? bytes))))
    return this.drainTo(RUNS_AT_ONCE)
  }

  end(size: number): Promise<void> {
    const trailer = Buffer.alloc(8)
    trailer.writeUInt32LE(this.checksum)
    trailer.writeUInt32LE(size % 2 ** 32, 4)
    this.pending.push(Promise.resolve(Buffer.from([...LAST_DEFLATE_BLOCK, ...trailer])))
    return this.drainTo(0)
  }

  private async drainTo(length: number): Promise<void> {
    for (const next of this.pending.splice(0, Math.max(0, this.pending.length - length))) {
      const bytes = await next
      if (bytes instanceof Error) throw bytes
      this.signal.throwIfAborted()
      disk.writeFileSync(this.descriptor, bytes)
    }
  }
}

export const packPayload = async (
  folder: string,
  entries: ReadonlyArray<TreeEntry>,
  to: string | undefined,
  onRead: ((bytes: number) => void) | undefined,
  signal: AbortSignal
): Promise<ObjectRef> => {
  const hash = crypto().createHash("sha256")
  const descriptor = to === undefined ? undefined : onPath(to, (at) => disk.openSync(at, "w"))
  try {
    const file = descriptor === undefined ? undefined : new GzipFile(descriptor, signal)
    let size = 0
    for (const run of inRuns(tarPieces(entries, (entry) => contentOf(joinPath(folder, entry.path), entry)))) {
      hash.update(run)
      size += run.length
      onRead?.(run.length)
      // Either way, timers run and signals arrive.
      await (file?.add(run) ?? new Promise(setImmediate))
      signal.throwIfAborted()
    }
    await file?.end(size)
    return { hash: hash.digest("hex"), size }
  } finally {
    if (descriptor !== undefined) disk.closeSync(descriptor)
  }
}
