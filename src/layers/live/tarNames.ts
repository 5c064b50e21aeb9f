// The tar library decodes names as UTF-8, and so loses other bytes. This reads such names again from the headers.
import { isUtf8 } from "node:buffer"
import { fromBytes } from "./names.ts"

export interface TarNames {
  readonly name: string
  readonly target: string
}

const BLOCK = 512

const upToNul = (bytes: Buffer): Buffer => bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length)

/** As Latin-1, in which a character is a byte. */
const field = (block: Buffer, start: number, length: number): string =>
  upToNul(block.subarray(start, start + length)).toString("latin1")

/** What a header of this type says of the entry after it. */
const overridesIn = (type: string, body: Buffer): Record<string, string> => {
  if (type === "L") return { path: field(body, 0, body.length) }
  if (type === "K") return { linkpath: field(body, 0, body.length) }
  const records = body.toString("latin1").matchAll(/^\d+ (path|linkpath|size)=([^\n]*)/gm)
  return Object.fromEntries([...records].map(([, key, value]) => [key, value]))
}

/** Gives a function from the names as the library has them to the true ones, for each entry in turn. */
export const readTarNames = async (tar: AsyncIterable<Buffer>): Promise<(decoded: TarNames) => TarNames> => {
  const { Header } = await import("tar")
  const found = new Map<string, Array<TarNames>>()
  let overrides: Record<string, string> = {}
  let pending = Buffer.alloc(0)
  let skip = 0
  let isPax = false
  /** Gives how many bytes the entry at the start of `pending` takes, or undefined if more must be read. */
  const readEntry = (): number | undefined => {
    const header = new Header(pending)
    const type = field(pending, 156, 1)
    const isMeta = /^[LKx]$/.test(type)
    const size = Number((isMeta ? undefined : overrides.size) ?? header.size ?? 0)
    const length = BLOCK + Math.ceil(size / BLOCK) * BLOCK
    if (isMeta) {
      if (pending.length < length) return undefined
      isPax = type === "x"
      Object.assign(overrides, overridesIn(type, pending.subarray(BLOCK, BLOCK + size)))
      return length
    }
    const prefix = field(pending, 257, 6) === "ustar" ? field(pending, 345, 155) : ""
    const own = { path: (prefix && `${prefix}/`) + field(pending, 0, 100), linkpath: field(pending, 157, 100) }
    const bytesOf = (part: keyof typeof own) => Buffer.from(overrides[part] ?? own[part], "latin1")
    // The library passes over a pax record that is not UTF-8.
    const decoded = (part: keyof typeof own) =>
      isPax && !isUtf8(bytesOf(part)) ? Buffer.from(own[part], "latin1") : bytesOf(part)
    const name = bytesOf("path")
    const target = bytesOf("linkpath")
    const key = `${decoded("path")}\0${decoded("linkpath")}`
    found.set(key, [...(found.get(key) ?? []), { name: fromBytes(name), target: fromBytes(target) }])
    overrides = {}
    return length
  }
  for await (const chunk of tar) {
    pending = Buffer.concat([pending, chunk])
    for (;;) {
      const skipped = Math.min(skip, pending.length)
      pending = pending.subarray(skipped)
      skip -= skipped
      const length = pending.length < BLOCK ? undefined : readEntry()
      if (length === undefined) break
      skip = length
    }
  }
  return (decoded) => found.get(`${decoded.name}\0${decoded.target}`)?.shift() ?? decoded
}
