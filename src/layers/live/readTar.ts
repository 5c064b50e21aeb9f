// Reads the v7, ustar, GNU and pax formats. The tar library passes over sparse files, and loses names that are not UTF-8.
import { quoted } from "../../domain/text/words.ts"
import type { ArchivedFile, Place } from "./archiveMembers.ts"
import { fromBytes } from "./names.ts"

const BLOCK = 512
const LARGEST_HEADER = 64 * 1024 * 1024
const KINDS: Readonly<Record<string, ArchivedFile["kind"]>> = {
  "": "file",
  0: "file",
  7: "file",
  S: "file",
  1: "hard link",
  2: "link",
  5: "folder",
  D: "folder"
}
const REFUSED: Readonly<Record<string, string>> = {
  3: "a device",
  4: "a device",
  6: "a named pipe",
  M: "the rest of a file from another volume"
}

type Records = Array<readonly [key: string, value: string]>

const damaged = (what: string) => new Error(`it is damaged: ${what}`)

class Input {
  private pending: Buffer = Buffer.alloc(0)
  private position = 0

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  async hasMore(): Promise<boolean> {
    while (this.pending.length === 0) {
      const { done, value } = await this.chunks.next()
      if (done) return false
      this.pending = value
    }
    return true
  }

  /** Gives how many of the bytes were missing. */
  async offer(length: number, use?: (bytes: Buffer, offset: number) => void): Promise<number> {
    let offset = 0
    while (offset < length && (await this.hasMore())) {
      const part = this.pending.subarray(0, Math.min(length - offset, this.pending.length))
      this.pending = this.pending.subarray(part.length)
      use?.(part, offset)
      offset += part.length
    }
    this.position += offset
    return length - offset
  }

  async pass(length: number, use?: (bytes: Buffer, offset: number) => void): Promise<void> {
    if ((await this.offer(length, use)) > 0) throw damaged("it ends too soon")
  }

  async take(length: number): Promise<Buffer> {
    if (length > LARGEST_HEADER) throw damaged("a header is too long")
    const bytes = Buffer.alloc(length)
    await this.pass(length, (part, offset) => part.copy(bytes, offset))
    return bytes
  }

  finishBlock(): Promise<void> {
    return this.pass((BLOCK - (this.position % BLOCK)) % BLOCK)
  }
}

const textAt = (block: Buffer, start: number, length: number): string => {
  const field = block.subarray(start, start + length)
  return fromBytes(field.includes(0) ? field.subarray(0, field.indexOf(0)) : field)
}

/** Octal, or with the top bit set, binary in two's complement. */
const numberAt = (block: Buffer, start: number, length = 12): number => {
  if (block.readUInt8(start) < 0x80) return Number(`0o${textAt(block, start, length).trim() || 0}`)
  return Number(BigInt.asIntN(length * 8 - 1, BigInt(`0x${block.toString("hex", start, start + length)}`)))
}

const count = (value: number | string | undefined): number => {
  if (!Number.isSafeInteger(Number(value)) || Number(value) < 0) throw damaged("a size is not a number")
  return Number(value)
}

/** Some old programs summed the bytes as signed. */
const isHeader = (block: Buffer): boolean => {
  const summed = Buffer.from(block).fill(" ", 148, 156)
  return [[...summed], [...new Int8Array(summed)]].some(
    (bytes) => bytes.reduce((sum, byte) => sum + byte) === numberAt(block, 148, 8)
  )
}

const paxRecords = (body: Buffer): Records => {
  const records: Records = []
  for (let at = 0; at < body.length && body[at] !== 0; ) {
    const space = body.indexOf(" ", at)
    const equals = body.indexOf("=", space)
    const end = at + Number(body.toString("latin1", at, space))
    if (!(at < space && space < equals && equals < end && end <= body.length))
      throw damaged("a pax header is not valid")
    records.push([body.toString("latin1", space + 1, equals), fromBytes(body.subarray(equals + 1, end - 1))])
    at = end
  }
  return records
}

/** GNU's own format has four pieces in the header, and the rest in blocks after it. */
const gnuMap = async (input: Input, header: Buffer): Promise<Array<number>> => {
  const map: Array<number> = []
  let table = header.subarray(386, 483)
  for (;;) {
    for (let at = 0; at + 24 < table.length && table[at + 12] !== 0; at += 24)
      map.push(numberAt(table, at), numberAt(table, at + 12))
    if (table.at(-1) === 0) return map
    table = (await input.take(BLOCK)).subarray(0, 505)
  }
}

/** Version 1.0 of pax starts the data with lines: how many pieces there are, then each one's offset and length. */
const leadingMap = async (input: Input, stored: number) => {
  const numbers: Array<number> = []
  let rest = ""
  let used = 0
  while (numbers.length <= 2 * (numbers[0] ?? 0)) {
    used += BLOCK
    if (used > Math.min(stored, LARGEST_HEADER) || rest.length > BLOCK) throw damaged("a sparse map has no end")
    const lines = (rest + (await input.take(BLOCK)).toString("latin1")).split("\n")
    rest = lines.pop() ?? ""
    numbers.push(...lines.map(Number))
  }
  return { map: numbers.slice(1, 1 + 2 * count(numbers[0])), stored: stored - used }
}

/** `map` has the offset and the length of each piece that is stored. A plain file is one piece. */
const layoutOf = async (input: Input, header: Buffer, records: Records, stored: number) => {
  const values = new Map(records)
  const major = values.get("GNU.sparse.major") ?? "0"
  const size = values.get("GNU.sparse.realsize") ?? values.get("GNU.sparse.size")
  if (textAt(header, 156, 1) === "S") return { size: numberAt(header, 483), map: await gnuMap(input, header), stored }
  if (major === "1") return { size, ...(await leadingMap(input, stored)) }
  if (major !== "0") throw new Error(`it has a sparse file of the unknown version ${quoted(major)}`)
  if (size === undefined) return { size: stored, map: [0, stored], stored }
  const map = records.filter(([key]) => /^GNU\.sparse\.(?:map|offset|numbytes)$/.test(key))
  return { size, map: map.flatMap(([, value]) => value.split(",")), stored }
}

const readMember = async (input: Input, header: Buffer, records: Records, place: Place): Promise<void> => {
  const values = new Map(records)
  const type = textAt(header, 156, 1)
  const prefix = textAt(header, 257, 6) === "ustar" ? textAt(header, 345, 155) : ""
  const name = values.get("GNU.sparse.name") || values.get("path") || (prefix && `${prefix}/`) + textAt(header, 0, 100)
  const kind = KINDS[type]
  if (!kind) throw new Error(`its entry ${quoted(name)} is ${REFUSED[type] ?? `of the unknown type ${quoted(type)}`}`)
  const hasData = kind === "file" || type === "D"
  const length = hasData ? count(values.get("size") || numberAt(header, 124)) : 0
  const { size, map, stored } = await layoutOf(input, header, records, length)
  const modified = new Date(1000 * Number(values.get("mtime") || numberAt(header, 136)))
  const sink = place({
    name,
    kind: kind === "file" && name.endsWith("/") ? "folder" : kind,
    target: values.get("linkpath") || textAt(header, 157, 100),
    size: count(size),
    mode: numberAt(header, 100, 8),
    modified: Number.isNaN(modified.getTime()) ? undefined : modified
  })
  let left = stored
  try {
    for (let at = 0; at < map.length; at += 2) {
      const start = count(map[at])
      const piece = count(map[at + 1])
      left -= piece
      if (left < 0 || start + piece > count(size)) throw damaged(`the map of ${quoted(name)} does not fit its size`)
      await input.pass(piece, (bytes, offset) => sink?.write(bytes, start + offset))
    }
    if (left > 0) throw damaged(`the map of ${quoted(name)} does not fit its size`)
  } finally {
    sink?.end()
  }
}

const readEntries = async (input: Input, place: Place): Promise<void> => {
  let shared: Records = []
  let own: Records = []
  let isAtEnd = false
  do {
    const header = Buffer.alloc(BLOCK)
    const missing = await input.offer(BLOCK, (part, offset) => part.copy(header, offset))
    if (missing > 0 || !isHeader(header)) {
      // What follows the closing blocks is read all the same, for the compression's own check.
      isAtEnd ||= missing === 0 && header.every((byte) => byte === 0)
      if (isAtEnd) continue
      throw new Error("it is not a tar archive, or is damaged")
    }
    isAtEnd = false
    const type = textAt(header, 156, 1)
    if (/^[LKxXgV]$/.test(type)) {
      const body = await input.take(count(numberAt(header, 124)))
      if (type === "g") shared = shared.concat(paxRecords(body))
      else if (type === "x" || type === "X") own = own.concat(paxRecords(body))
      else if (type !== "V") own.push([type === "L" ? "path" : "linkpath", textAt(body, 0, body.length)])
    } else {
      await readMember(input, header, shared.concat(own), place)
      own = []
    }
    await input.finishBlock()
  } while (await input.hasMore())
  if (own.length > 0) throw damaged("it ends too soon")
}

export const readTar = async (bytes: AsyncIterable<Buffer>, place: Place): Promise<void> => {
  const chunks = bytes[Symbol.asyncIterator]()
  try {
    await readEntries(new Input(chunks), place)
  } finally {
    await chunks.return?.()
  }
}
