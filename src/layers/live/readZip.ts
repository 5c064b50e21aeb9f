import { isUtf8 } from "node:buffer"
import { constants } from "node:fs"
import type { Entry, ZipFile } from "yauzl"
import { pastLimit } from "../../domain/source/archive.ts"
import type { Environment } from "../../domain/text/expand.ts"
import { quoted } from "../../domain/text/words.ts"
import { decompressedBy, type Place } from "./archiveMembers.ts"
import { fromBytes } from "./names.ts"

const STORED = 0
const DEFLATE = 8
const LZMA = 14
const PROGRAMS: Readonly<Record<number, readonly [string, ...Array<string>]>> = {
  12: ["bzip2"],
  [LZMA]: ["xz", "--format=lzma"],
  93: ["zstd"],
  95: ["xz"]
}
const UNREAD_METHODS: Readonly<Record<number, string>> = { 9: "Deflate64", 98: "PPMd" }
const MADE_ON_UNIX = 3
const UTF8_FLAG = 0x800
const UNICODE_PATH_FIELD = 0x7075
const LONGEST_LINK = 4096
/** Where the Finder puts the attributes of the other entries. */
const MAC_ATTRIBUTES = /^__MACOSX\//

/** The zip program on Unix writes a name's bytes as they are. Elsewhere, what is not UTF-8 is code page 437. */
const nameOf = async ({ fileNameRaw, extraFields, generalPurposeBitFlag, versionMadeBy }: Entry): Promise<string> => {
  if (isUtf8(fileNameRaw)) return fileNameRaw.toString().replaceAll("\\", "/")
  const isBytes = versionMadeBy >> 8 === MADE_ON_UNIX || (generalPurposeBitFlag & UTF8_FLAG) !== 0
  if (isBytes && !extraFields.some(({ id }) => id === UNICODE_PATH_FIELD)) return fromBytes(fileNameRaw)
  return (await import("yauzl")).getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false)
}

/** A zip has four bytes of its own before the five of LZMA's properties, and lacks the size that xz wants after them. */
async function* asLzmaFile(packed: AsyncIterable<Buffer>, entry: Entry): AsyncGenerator<Buffer> {
  const size = Buffer.alloc(8)
  const hasEndMark = (entry.generalPurposeBitFlag & 2) !== 0
  size.writeBigInt64LE(BigInt(hasEndMark ? -1 : entry.uncompressedSize))
  let isFirst = true
  for await (const chunk of packed) {
    yield isFirst ? Buffer.concat([chunk.subarray(4, 9), size, chunk.subarray(9)]) : chunk
    isFirst = false
  }
}

const contentOf = async (zip: ZipFile, entry: Entry, name: string, environment: Environment) => {
  const method = entry.compressionMethod
  if (entry.isEncrypted()) throw new Error(`its entry ${quoted(name)} is encrypted`)
  if (method === STORED || method === DEFLATE) return zip.openReadStreamPromise(entry)
  const program = PROGRAMS[method]
  if (!program) {
    const shown = UNREAD_METHODS[method] ?? `the method ${method}`
    throw new Error(`its entry ${quoted(name)} is compressed by ${shown}, which reeve cannot read`)
  }
  const packed = await zip.openReadStreamPromise(entry, { decodeFileData: false })
  return decompressedBy(program, method === LZMA ? asLzmaFile(packed, entry) : packed, environment)
}

export const readZip = async (file: string, place: Place, most: number, environment: Environment): Promise<void> => {
  const { crc32 } = process.getBuiltinModule("node:zlib")
  const { openPromise } = await import("yauzl")
  const open = () => openPromise(file, { decodeStrings: false })
  // Its index has every size, so nothing need be written to know.
  let total = 0
  for await (const { uncompressedSize } of (await open()).eachEntry()) total += uncompressedSize
  if (total > most) throw new Error(pastLimit(most))
  const zip = await open()
  for await (const entry of zip.eachEntry()) {
    const name = await nameOf(entry)
    if (MAC_ATTRIBUTES.test(name)) continue
    const mode = entry.externalFileAttributes >>> 16
    const member = { name, mode, modified: entry.getLastModDate() }
    const isLink = (mode & constants.S_IFMT) === constants.S_IFLNK
    const content: AsyncIterable<Buffer> = await contentOf(zip, entry, name, environment)
    const sink = isLink ? undefined : place({ ...member, kind: name.endsWith("/") ? "folder" : "file" })
    const target: Array<Buffer> = []
    let check = 0
    let length = 0
    try {
      for await (const chunk of content) {
        if (length + chunk.length > (isLink ? LONGEST_LINK : entry.uncompressedSize)) break
        check = crc32(chunk, check)
        if (isLink) target.push(chunk)
        sink?.write(chunk, length)
        length += chunk.length
      }
    } finally {
      sink?.end()
    }
    if (check !== entry.crc32 || length !== entry.uncompressedSize) throw new Error(`its entry ${name} is damaged`)
    if (isLink) place({ ...member, kind: "link", target: fromBytes(Buffer.concat(target)) })
  }
}
