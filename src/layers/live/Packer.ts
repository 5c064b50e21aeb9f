import * as disk from "node:fs"
import * as Effect from "effect/Effect"
import { joinPath } from "../../domain/text/path.ts"
import { FsError } from "../../services/Fs.ts"
import type { Packer } from "../../services/Packer.ts"
import type { Place } from "./archiveMembers.ts"
import { lstat, makeLink, onPath, setMode } from "./calls.ts"
import { nodeCodec } from "./codec.ts"
import { toFsError } from "./Fs.ts"
import { packPayload } from "./packPayload.ts"
import { payloadFailure, readPayload } from "./readPayload.ts"

const OWNER_WRITES = 0o200

/** Every call blocks and looks at `signal` first, so that an interruption need not wait for a silent server. */
const placer = (into: string, readOnlyFolders: Array<string>, signal: AbortSignal): Place => {
  return ({ name, kind, target = "", mode = 0, modified }) => {
    signal.throwIfAborted()
    const path = joinPath(into, name)
    if (kind === "link") return void makeLink(path, target)
    if (kind === "folder") {
      if (!(mode & OWNER_WRITES)) readOnlyFolders.push(path)
      return void onPath(path, (at) => disk.mkdirSync(at, mode | OWNER_WRITES))
    }
    const descriptor = onPath(path, (at) => disk.openSync(at, "wx", mode))
    return {
      write: (bytes) => {
        signal.throwIfAborted()
        for (let done = 0; done < bytes.length; ) done += disk.writeSync(descriptor, bytes, done)
      },
      end: () => {
        try {
          if (modified && !signal.aborted) disk.futimesSync(descriptor, modified, modified)
        } finally {
          disk.closeSync(descriptor)
        }
      }
    }
  }
}

/** `beforeMember` is called just before each file or folder is made. */
export const livePacker = (beforeMember?: () => void): Packer["Type"] => ({
  ...nodeCodec,
  pack: (folder, entries, to, onRead) =>
    Effect.tryPromise({
      try: (signal) => packPayload(folder, entries, to, onRead, signal),
      catch: (cause) => (cause instanceof FsError ? cause : toFsError("write", to ?? folder, cause))
    }),
  unpack: (stored, expected, into, onProgress) =>
    Effect.tryPromise({
      try: async (signal) => {
        const readOnlyFolders: Array<string> = []
        const make = placer(into, readOnlyFolders, signal)
        const place: Place = (member) => {
          beforeMember?.()
          return make(member)
        }
        await readPayload(stored, expected, place, onProgress, signal)
        signal.throwIfAborted()
        for (const path of readOnlyFolders) setMode(path, lstat(path).mode & 0o7777 & ~OWNER_WRITES)
      },
      catch: (cause) => {
        const { syscall, path, dest } = cause as NodeJS.ErrnoException & { dest?: string }
        return syscall ? toFsError("write", String(dest ?? path ?? into), cause) : payloadFailure(expected, cause)
      }
    })
})
