// Some servers compress a download although they were asked not to.
import { createReadStream, createWriteStream, renameSync, rmSync } from "node:fs"
import { LARGEST_UNPACKED } from "../../domain/errors/limits.ts"
import { archiveFormat, HEAD_LENGTH, isGzip } from "../../domain/source/archive.ts"
import { readHead } from "./reading.ts"
import { codingsOf } from "./web/codings.ts"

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
  const { pipeline } = process.getBuiltinModule("node:stream/promises")
  const decoded = `${file}.decoded`
  for (const coding of codingsOf(header)) {
    try {
      await pipeline(createReadStream(file), coding.decoder(), limited, createWriteStream(decoded))
      const head = readHead(decoded, HEAD_LENGTH) ?? new Uint8Array()
      if (!(coding.isGzip && isOwnGzip(name, head))) renameSync(decoded, file)
    } finally {
      rmSync(decoded, { force: true })
    }
  }
}
