// Some servers compress a download although they were asked not to.
import { createReadStream, createWriteStream, renameSync, rmSync } from "node:fs"
import { LARGEST_UNPACKED } from "../../domain/errors/limits.ts"
import { archiveFormat, HEAD_LENGTH, isGzip } from "../../domain/source/archive.ts"
import { readHead } from "./reading.ts"

async function* limited(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let total = 0
  for await (const chunk of chunks) {
    total += chunk.length
    if (total > LARGEST_UNPACKED) throw new Error(`it expands to more than ${LARGEST_UNPACKED} bytes`)
    yield chunk
  }
}

/** Many servers label a `.tar.gz` as a tar in the coding gzip. Its checksum is that of the bytes as they came. */
const isOwnGzip = (name: string, decoded: Uint8Array): boolean =>
  !isGzip(decoded) && !name.endsWith(".tar") && (name.endsWith("gz") || archiveFormat("", decoded) === "tar")

/** Leaves in `file` what was published as `name`. */
export const undoContentEncoding = async (file: string, name: string, header = ""): Promise<void> => {
  const zlib = process.getBuiltinModule("node:zlib")
  const { pipeline } = process.getBuiltinModule("node:stream/promises")
  const decoders = new Map<string, () => import("node:stream").Transform>([
    ["gzip", zlib.createGunzip],
    ["x-gzip", zlib.createGunzip],
    ["deflate", zlib.createInflate],
    ["br", zlib.createBrotliDecompress]
  ])
  const decoded = `${file}.decoded`
  for (const coding of (header.toLowerCase().match(/[^\s,]+/g) ?? []).reverse()) {
    if (coding === "zstd" || coding === "compress") throw new Error(`the server sent it in the coding ${coding}`)
    // Object stores repeat whatever the uploader wrote here, such as a character set.
    const decoder = decoders.get(coding)
    if (!decoder) continue
    try {
      await pipeline(createReadStream(file), decoder(), limited, createWriteStream(decoded))
      const head = readHead(decoded, HEAD_LENGTH) ?? new Uint8Array()
      if (!(coding.endsWith("gzip") && isOwnGzip(name, head))) renameSync(decoded, file)
    } finally {
      rmSync(decoded, { force: true })
    }
  }
}
