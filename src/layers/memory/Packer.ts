import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { joinPath } from "../../domain/text/path.ts"
import { Fs, type TreeEntry } from "../../services/Fs.ts"
import { Packer } from "../../services/Packer.ts"
import { statOf } from "../../workflows/support/files/files.ts"
import type { ArchivedFile, Place } from "../live/archiveMembers.ts"
import { nodeCodec } from "../live/codec.ts"
import { payloadFailure, readPayload } from "../live/readPayload.ts"
import { changedSinceWalk, isAsWalked, tarPieces } from "../live/writeTar.ts"

const UMASK = 0o022

/** Its archives and signatures are the real ones, so it reads what the live layer has published. */
export const PackerMemory: Layer.Layer<Packer, never, Fs> = Layer.effect(
  Packer,
  Effect.map(Fs, (fs) => ({
    ...nodeCodec,
    pack: (folder, entries, to, onRead) =>
      Effect.gen(function* () {
        const contents = new Map<TreeEntry, Uint8Array>()
        for (const entry of entries.filter(({ kind }) => kind === "file")) {
          const path = joinPath(folder, entry.path)
          contents.set(entry, yield* fs.readBytes(path))
          if (!isAsWalked(entry, yield* statOf(path))) return yield* changedSinceWalk(path)
        }
        const archive = Buffer.concat([...tarPieces(entries, (entry) => [contents.get(entry) as Uint8Array])])
        onRead?.(archive.length)
        if (to !== undefined) yield* fs.writeText(to, nodeCodec.compress(archive))
        return { hash: nodeCodec.digest(archive), size: archive.length }
      }).pipe(Effect.provideService(Fs, fs)),
    unpack: (stored, expected, into, onProgress) =>
      Effect.gen(function* () {
        const members = new Map<ArchivedFile, Array<Uint8Array>>()
        const collect: Place = (member) => {
          const pieces: Array<Uint8Array> = []
          members.set(member, pieces)
          return { write: (bytes) => pieces.push(bytes), end: () => {} }
        }
        yield* Effect.tryPromise({
          try: (signal) => readPayload(stored, expected, collect, onProgress, signal),
          catch: (cause) => payloadFailure(expected, cause)
        })
        for (const [{ name, kind, target = "", mode = 0, modified }, pieces] of members) {
          const path = joinPath(into, name)
          if (kind === "link") yield* fs.makeLinks([[path, target]])
          else {
            yield* kind === "folder" ? fs.makeFolder(path) : fs.writeText(path, Buffer.concat(pieces))
            yield* fs.setMode(path, mode & ~UMASK)
            if (kind === "file" && modified) yield* fs.touch(path, modified.getTime())
          }
        }
      })
  }))
)
