import * as disk from "node:fs"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Layer from "effect/Layer"
import { LARGEST_UNPACKED } from "../../domain/errors/limits.ts"
import { archiveFormat, entryGuard, HEAD_LENGTH, isGzip } from "../../domain/source/archive.ts"
import type { Environment } from "../../domain/text/expand.ts"
import { parentFolder } from "../../domain/text/path.ts"
import { quoted } from "../../domain/text/words.ts"
import { Archive, ArchiveError } from "../../services/Archive.ts"
import { Host } from "../../services/Host.ts"
import { decompressedBy, type Place } from "./archiveMembers.ts"
import { toFsError } from "./Fs.ts"
import { toBytes } from "./names.ts"
import { readHead } from "./reading.ts"
import { readTar } from "./readTar.ts"
import { readZip } from "./readZip.ts"
import { walk } from "./trees.ts"

const placer = (into: string, most: number): Place => {
  const statOf = (path: string) => disk.lstatSync(toBytes(`${into}/${path}`), { throwIfNoEntry: false })
  const guard = entryGuard(most, (path) => statOf(path)?.isSymbolicLink() ?? false)
  const written = new Set<string>()
  return (member) => {
    const placed = Either.getOrThrowWith(guard(member), (problem) => new Error(problem))
    const path = toBytes(`${into}/${placed.path}`)
    disk.mkdirSync(member.kind === "folder" ? path : toBytes(parentFolder(`${into}/${placed.path}`)), {
      recursive: true
    })
    if (member.kind === "folder" || placed.original === placed.path) return undefined
    // A later entry replaces an earlier one, and must not write through it.
    if (written.has(placed.path)) disk.unlinkSync(path)
    else if (statOf(placed.path))
      throw new Error(`its entry ${quoted(member.name)} has a name that, on this file system, another entry has taken`)
    written.add(placed.path)
    if (member.kind === "link") return void disk.symlinkSync(toBytes(member.target ?? ""), path)
    if (placed.original) return void disk.linkSync(toBytes(`${into}/${placed.original}`), path)
    const descriptor = disk.openSync(path, "wx", ((member.mode || 0o666) & 0o777) | 0o400)
    return {
      write: (bytes, position) => {
        for (let done = 0; done < bytes.length; )
          done += disk.writeSync(descriptor, bytes, done, bytes.length - done, position + done)
      },
      end: () => {
        // A sparse file may end in a hole.
        if (member.size) disk.ftruncateSync(descriptor, member.size)
        if (member.modified) disk.futimesSync(descriptor, member.modified, member.modified)
        disk.closeSync(descriptor)
      }
    }
  }
}

const unpack = async (file: string, into: string, environment: Environment): Promise<void> => {
  disk.accessSync(file, disk.constants.R_OK)
  const head = readHead(file, HEAD_LENGTH) ?? new Uint8Array()
  const format = archiveFormat(file, head)
  if (!format) throw new Error("it is not an archive")
  const most = Number(environment.REEVE_MAX_UNPACKED_BYTES || LARGEST_UNPACKED)
  if (!(most >= 0)) throw new Error("REEVE_MAX_UNPACKED_BYTES is not a number")
  const place = placer(into, most)
  if (format === "zip") return readZip(file, place, most, environment)
  const bytes = disk.createReadStream(file)
  if (format !== "tar") return readTar(decompressedBy([format], bytes, environment), place)
  const { createGunzip } = process.getBuiltinModule("node:zlib")
  const { pipeline } = process.getBuiltinModule("node:stream")
  return readTar(isGzip(head) ? pipeline(bytes, createGunzip(), () => {}) : bytes, place)
}

export const ArchiveLive: Layer.Layer<Archive, never, Host> = Layer.effect(
  Archive,
  Effect.map(Host, ({ environment }) => ({
    // Neither can be stopped half way, and a finalizer must not remove what they still write.
    unpack: (file, into) =>
      Effect.tryPromise({
        try: () => unpack(file, into, environment),
        catch: (cause) => {
          const { syscall, path = into, message } = cause as NodeJS.ErrnoException
          if (syscall) return toFsError(path === file ? "read" : "write", String(path), cause)
          return new ArchiveError({ file, problem: message })
        }
      }).pipe(Effect.uninterruptible),
    pack: (folder, file) =>
      Effect.tryPromise({
        try: async () => {
          const odd = walk(folder, {}).find(({ path, target = "" }) => typeof toBytes(path + target) !== "string")
          if (odd) throw new Error(`the name ${odd.path}, or its target, is not UTF-8, and cannot be packed`)
          const names = disk.readdirSync(folder).map((name) => name.replace(/^@/, "./@"))
          const { create } = await import("tar")
          // The library's asynchronous packing can crash on files that have hard links.
          create({ file, cwd: folder, gzip: true, portable: true, sync: true }, names)
        },
        catch: (cause) => toFsError("write", file, cause)
      }).pipe(Effect.uninterruptible)
  }))
)
