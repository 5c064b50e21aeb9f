// Reads the archive of a payload as it arrives, for both layers of Packer. Its hash is known only at the end, so until
// then nothing in it is trusted.
import * as Either from "effect/Either"
import { keyOf, mostStoredBytes, type ObjectRef } from "../../domain/remote/layout.ts"
import { entryGuard } from "../../domain/source/archive.ts"
import { parentFolder } from "../../domain/text/path.ts"
import { quoted } from "../../domain/text/words.ts"
import { ArchiveError } from "../../services/Archive.ts"
import { StoreError } from "../../services/Store.ts"
import type { Place } from "./archiveMembers.ts"
import { crypto, zlib } from "./codec.ts"
import { readTar } from "./readTar.ts"

const PIECE_BYTES = 1 << 16
const TOO_LONG = "it is longer than the size that was signed"

async function* upTo<Piece extends Uint8Array>(
  most: number,
  pieces: AsyncIterable<Piece>,
  onPiece?: (piece: Piece, total: number) => void
): AsyncGenerator<Piece> {
  let total = 0
  for await (const piece of pieces) {
    total += piece.length
    if (total > most) throw new Error(TOO_LONG)
    onPiece?.(piece, total)
    yield piece
  }
}

/** A member is new, and goes straight into a folder that this archive has made. No link can then be on its way. */
const guarded = (most: number, place: Place): Place => {
  const guard = entryGuard(Infinity)
  const kinds = new Map([[".", "folder"]])
  return (member) => {
    const { path } = Either.getOrThrowWith(guard(member), (problem) => new Error(problem))
    const refuse = (reason: string) => new Error(`its entry ${quoted(member.name)} ${reason}`)
    if (path === ".") return undefined
    if ((member.size ?? 0) > most) throw new Error(TOO_LONG)
    if (member.kind === "hard link") throw refuse("is a hard link")
    if (kinds.has(path)) throw refuse("comes twice")
    if (kinds.get(parentFolder(path)) !== "folder") throw refuse("does not come after its folder")
    kinds.set(path, member.kind)
    // Its owner can always read it.
    const mode = ((member.mode ?? 0) & 0o777) | (member.kind === "folder" ? 0o500 : 0o400)
    return place({ ...member, name: path, mode })
  }
}

export const readPayload = async (
  stored: AsyncIterable<Uint8Array>,
  expected: ObjectRef,
  place: Place,
  onProgress: (bytes: number) => void,
  signal: AbortSignal
): Promise<void> => {
  const { addAbortSignal, pipeline } = process.getBuiltinModule("node:stream")
  const hash = crypto().createHash("sha256")
  const expanding = addAbortSignal(signal, zlib().createGunzip({ chunkSize: PIECE_BYTES }))
  // A failure on either side ends the iteration below.
  pipeline(upTo(mostStoredBytes(expected), stored), expanding, () => {})
  let size = 0
  const content = upTo<Buffer>(expected.size, expanding, (piece, total) => {
    size = total
    hash.update(piece)
    onProgress(total)
  })
  await readTar(content, guarded(expected.size, place))
  if (hash.digest("hex") !== expected.hash || size !== expected.size)
    throw new Error("it does not have the hash and size that were signed")
}

/** For what `readPayload` throws, other than the failures of `place`. */
export const payloadFailure = (expected: ObjectRef, cause: unknown): ArchiveError | StoreError => {
  if (cause instanceof StoreError) return cause
  const { code, message } = cause as NodeJS.ErrnoException
  const problem = code?.startsWith("Z_") ? `it is damaged: ${message}` : message
  return new ArchiveError({ file: keyOf("payloads", expected), problem })
}
