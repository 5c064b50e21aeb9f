// V8 runs its cached code unchecked, and crashes on damage. So a file holds the code twice, and the two are compared:
// that is quicker than loading a module that has a checksum.
import { closeSync, fstatSync, mkdirSync, openSync, readSync, renameSync, unlinkSync, writeFileSync } from "node:fs"
import { dirname } from "node:path"

const CHUNK_BYTES = 1 << 17

const readWhole = (descriptor: number): Buffer | undefined => {
  const length = fstatSync(descriptor).size / 2
  if (length === 0 || !Number.isInteger(length)) return undefined
  const code = Buffer.allocUnsafeSlow(length)
  if (readSync(descriptor, code, 0, length, 0) !== length) return undefined
  const chunk = Buffer.allocUnsafeSlow(CHUNK_BYTES)
  for (let at = 0; at < length; at += CHUNK_BYTES) {
    const count = readSync(descriptor, chunk, 0, CHUNK_BYTES, length + at)
    if (code.compare(chunk, 0, count, at, Math.min(at + CHUNK_BYTES, length)) !== 0) return undefined
  }
  return code
}

/** Undefined if it is missing or damaged. */
export const readCodeCache = (path: string): Buffer | undefined => {
  let descriptor: number | undefined
  try {
    descriptor = openSync(path, "r")
    return readWhole(descriptor)
  } catch {
    return undefined
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}

/** Without a cache reeve is only slower, so a failure is passed over. */
export const writeCodeCache = (path: string, makeCode: () => Buffer): void => {
  const aside = `${path}.${process.pid}`
  try {
    mkdirSync(dirname(path), { recursive: true })
    const code = makeCode()
    writeFileSync(aside, Buffer.concat([code, code]), { mode: 0o644 })
    renameSync(aside, path)
  } catch {
    try {
      unlinkSync(aside)
    } catch {
      // It was never made.
    }
  }
}
