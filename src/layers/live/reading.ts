// Reading single files, for the live Fs. These throw Node's errors.
import * as disk from "node:fs"
import { onPath } from "./calls.ts"
import { toBytes } from "./names.ts"

const CHUNK = 1 << 20
let chunk: Buffer | undefined

// A named pipe would otherwise wait for a writer.
const WITHOUT_WAITING = disk.constants.O_RDONLY | disk.constants.O_NONBLOCK

const withOpen = <A>(path: string, use: (descriptor: number) => A, flags = WITHOUT_WAITING): A =>
  onPath(path, (at) => {
    const descriptor = disk.openSync(at, flags)
    try {
      return use(descriptor)
    } finally {
      disk.closeSync(descriptor)
    }
  })

export const readHead = (path: string, length: number): Uint8Array | undefined => {
  try {
    const head = Buffer.allocUnsafe(length)
    return withOpen(path, (descriptor) => head.subarray(0, disk.readSync(descriptor, head)))
  } catch {
    return undefined
  }
}

const tooLarge = (): Error => Object.assign(new Error("too large"), { code: "EFBIG" })

/** Goes by what it reads, since a pipe or a device has no size. The result holds only until the next read. */
const readUpTo = (descriptor: number, most: number): Buffer => {
  chunk ??= Buffer.allocUnsafe(CHUNK)
  let buffer = chunk
  for (let size = 0; size <= most; ) {
    if (size === buffer.length) buffer = Buffer.concat([buffer], 2 * size)
    const count = disk.readSync(descriptor, buffer, size, buffer.length - size, null)
    if (count === 0) return buffer.subarray(0, size)
    size += count
  }
  throw tooLarge()
}

export const readTextUpTo = (path: string, most: number): string =>
  withOpen(path, (descriptor) => readUpTo(descriptor, most).toString())

/** Waits for a pipe's writer. Standard input may be a socket, which cannot be opened by name. */
export const readBytesUpTo = (path: string, most: number): Uint8Array => {
  const read = (descriptor: number) => Buffer.from(readUpTo(descriptor, most))
  return path === "/dev/stdin" ? read(0) : withOpen(path, read, disk.constants.O_RDONLY)
}

export const digestOf = (path: string, algorithm: string): string =>
  withOpen(path, (descriptor) => {
    const hash = process.getBuiltinModule("node:crypto").createHash(algorithm)
    chunk ??= Buffer.allocUnsafe(CHUNK)
    for (let size = disk.readSync(descriptor, chunk); size > 0; size = disk.readSync(descriptor, chunk)) {
      hash.update(chunk.subarray(0, size))
    }
    return hash.digest("hex")
  })

const openLater = (path: string): Promise<number> =>
  new Promise((resolve, reject) =>
    disk.open(toBytes(path), WITHOUT_WAITING, (cause, descriptor) => (cause ? reject(cause) : resolve(descriptor)))
  )

const readLater = (descriptor: number, buffer: Buffer, from: number): Promise<number> =>
  new Promise((resolve, reject) =>
    disk.read(descriptor, buffer, from, buffer.length - from, null, (cause, count) =>
      cause ? reject(cause) : resolve(count)
    )
  )

const closeLater = (descriptor: number): Promise<void> =>
  new Promise((resolve, reject) => disk.close(descriptor, (cause) => (cause ? reject(cause) : resolve())))

/** Takes three trips to a thread, where Node's `readFile` behind a check of the size takes five. */
export const readTextLater = async (path: string, most = Infinity): Promise<string> => {
  const descriptor = await openLater(path)
  try {
    // Opening has fetched these, so the server is not asked.
    const stats = disk.fstatSync(descriptor)
    if (stats.isCharacterDevice() || (stats.isFile() && stats.size > most)) throw tooLarge()
    // With a byte to spare, one read shows both the contents and that they end where they should.
    let buffer = Buffer.allocUnsafe(stats.size + 1)
    for (let size = 0; size <= most; ) {
      if (size === buffer.length) buffer = Buffer.concat([buffer], 2 * size + 4096)
      const count = await readLater(descriptor, buffer, size)
      size += count
      if (count === 0 || size === stats.size) return buffer.toString("utf8", 0, size)
    }
    throw tooLarge()
  } finally {
    await closeLater(descriptor)
  }
}
