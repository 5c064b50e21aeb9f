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

export const readTextLater = async (path: string, most = Infinity): Promise<string> => {
  const file = await disk.promises.open(toBytes(path), WITHOUT_WAITING)
  try {
    const stats = await file.stat()
    if (stats.size > most || stats.isCharacterDevice()) throw tooLarge()
    return await file.readFile("utf8")
  } finally {
    await file.close()
  }
}
