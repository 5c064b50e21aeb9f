// What the readers of tar and zip share.
import { once } from "node:events"
import type { Readable } from "node:stream"
import type { ArchiveEntry } from "../../domain/source/archive.ts"
import type { Environment } from "../../domain/text/expand.ts"

export interface ArchivedFile extends ArchiveEntry {
  readonly mode: number | undefined
  readonly modified: Date | undefined
}

export interface Sink {
  /** Leaves a hole before `position`, if nothing was written there. */
  readonly write: (bytes: Uint8Array, position: number) => void
  readonly end: () => void
}

/** Makes a member, and for a file gives where its bytes go. Throws on one that is refused. */
export type Place = (member: ArchivedFile) => Sink | undefined

/** For the codecs that Node lacks. Their programs are on every machine that builds. */
export async function* decompressedBy(
  [program, ...options]: readonly [string, ...Array<string>],
  packed: AsyncIterable<Buffer>,
  env: Environment
): AsyncGenerator<Buffer> {
  const { spawn } = process.getBuiltinModule("node:child_process")
  const { pipeline } = process.getBuiltinModule("node:stream/promises")
  const child = spawn(program, ["-dc", ...options], { env, stdio: ["pipe", "pipe", "ignore"] })
  await once(child, "spawn").catch(() => {
    throw new Error(`it needs the program ${program}, which is not on PATH`)
  })
  const closed = once(child, "close")
  // Input that stops short shows in the program's status.
  pipeline(packed, child.stdin).catch(() => {})
  try {
    yield* child.stdout as Readable
    const [status] = await closed
    if (status !== 0) throw new Error(`${program} finds it damaged`)
  } finally {
    child.kill()
  }
}
