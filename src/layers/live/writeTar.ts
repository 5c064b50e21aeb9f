// Writes GNU tar that depends on nothing but the entries. The tar library loses names that are not UTF-8.
import { FsError, type TreeEntry } from "../../services/Fs.ts"
import { toBytes } from "./names.ts"

const BLOCK = 512
const LONGEST_NAME = 100
const NUMBER_LENGTH = 12
const TYPES = { file: "0", link: "2", folder: "5" }

interface Header {
  readonly type: string
  readonly name: Buffer
  readonly target?: Buffer
  readonly mode: number
  readonly size: number
  readonly seconds: number
}

const octal = (value: number, digits: number): string => value.toString(8).padStart(digits, "0")

/** What octal cannot hold, such as a size of 8 GiB, is binary in two's complement, with the top bit set. */
const putNumber = (block: Buffer, at: number, value: number): void => {
  if (value >= 0 && value < 8 ** (NUMBER_LENGTH - 1)) block.write(octal(value, NUMBER_LENGTH - 1), at)
  else {
    block.writeUInt32BE(value < 0 ? 0xffffffff : 0x80000000, at)
    block.writeBigInt64BE(BigInt(value), at + 4)
  }
}

const blockOf = ({ type, name, target, mode, size, seconds }: Header): Buffer => {
  const block = Buffer.alloc(BLOCK)
  name.copy(block, 0, 0, LONGEST_NAME)
  block.write(`${octal(mode, 7)}\0${octal(0, 7)}\0${octal(0, 7)}`, 100)
  putNumber(block, 124, size)
  putNumber(block, 136, seconds)
  block.write(" ".repeat(8) + type, 148)
  target?.copy(block, 157, 0, LONGEST_NAME)
  block.write("ustar  ", 257)
  let sum = 0
  for (let at = 0; at < BLOCK; at++) sum += block[at] as number
  block.write(`${octal(sum, 6)}\0`, 148)
  return block
}

const paddingAfter = (size: number): Buffer => Buffer.alloc((BLOCK - (size % BLOCK)) % BLOCK)

function* longName(type: "L" | "K", text: Buffer): Generator<Uint8Array> {
  if (text.length <= LONGEST_NAME) return
  const size = text.length + 1
  yield blockOf({ type, name: Buffer.from("././@LongLink"), mode: 0, size, seconds: 0 })
  yield Buffer.concat([text, Buffer.alloc(1), paddingAfter(size)])
}

/** The archive, piece by piece. Only files keep their dates: a folder's changes whenever a neighbour is installed. */
export function* tarPieces(
  entries: ReadonlyArray<TreeEntry>,
  contentOf: (file: TreeEntry) => Iterable<Uint8Array>
): Generator<Uint8Array> {
  for (const entry of entries) {
    const { kind, path, size } = entry
    if (kind === "other") continue
    const name = Buffer.from(toBytes(kind === "folder" ? `${path}/` : path))
    const target = Buffer.from(toBytes(entry.target ?? ""))
    const mode = kind === "link" ? 0o777 : entry.mode & 0o777
    const seconds = kind === "file" ? Math.floor(entry.modified / 1000) : 0
    yield* longName("K", target)
    yield* longName("L", name)
    yield blockOf({ type: TYPES[kind], name, target, mode, size, seconds })
    if (kind !== "file") continue
    yield* contentOf(entry)
    yield paddingAfter(size)
  }
  yield Buffer.alloc(2 * BLOCK)
}

type Dated = Pick<TreeEntry, "size" | "modified" | "changed">

export const isAsWalked = (walked: Dated, now: Dated | undefined): boolean =>
  walked.size === now?.size && walked.modified === now.modified && walked.changed === now.changed

export const changedSinceWalk = (path: string): FsError => new FsError({ action: "read", path, code: "ESTALE" })
