import { isUtf8 } from "node:buffer"
import * as disk from "node:fs"
import type { Readable } from "node:stream"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Layer from "effect/Layer"
import type { ReadEntry } from "tar"
import { LARGEST_UNPACKED } from "../../domain/errors/limits.ts"
import { type ArchiveEntry, archiveFormat, entryGuard, HEAD_LENGTH, pastLimit } from "../../domain/source/archive.ts"
import type { Environment } from "../../domain/text/expand.ts"
import { parentFolder } from "../../domain/text/path.ts"
import { Archive, ArchiveError } from "../../services/Archive.ts"
import { Host } from "../../services/Host.ts"
import { listNames } from "./calls.ts"
import { toFsError } from "./Fs.ts"
import { isGarbled, toBytes } from "./names.ts"
import { readHead } from "./reading.ts"
import { readTarNames } from "./tarNames.ts"
import { removeTree, walk } from "./trees.ts"

interface ArchivedFile extends ArchiveEntry {
  readonly mode: number | undefined
  readonly modified: Date | undefined
}

interface Sink {
  readonly write: (bytes: Uint8Array) => void
  readonly end: () => void
}

/** Makes a member, and for a file gives where its bytes go. Throws on one that is refused. */
type Place = (member: ArchivedFile) => Sink | undefined

const TAR_KINDS: Readonly<Record<string, ArchiveEntry["kind"]>> = {
  File: "file",
  OldFile: "file",
  ContiguousFile: "file",
  Directory: "folder",
  SymbolicLink: "link",
  Link: "hard link"
}

const placer = (into: string, most: number): Place => {
  const guard = entryGuard(most)
  return (member) => {
    const placed = Either.getOrThrowWith(guard(member), (problem) => new Error(problem))
    const path = toBytes(`${into}/${placed.path}`)
    disk.mkdirSync(member.kind === "folder" ? path : toBytes(parentFolder(`${into}/${placed.path}`)), {
      recursive: true
    })
    if (member.kind === "folder" || placed.original === placed.path) return undefined
    // A later entry replaces an earlier one, and must not write through it.
    if (disk.lstatSync(path, { throwIfNoEntry: false })) disk.unlinkSync(path)
    if (member.kind === "link") return void disk.symlinkSync(toBytes(member.target ?? ""), path)
    if (placed.original) return void disk.linkSync(toBytes(`${into}/${placed.original}`), path)
    const descriptor = disk.openSync(path, "wx", ((member.mode || 0o666) & 0o777) | 0o400)
    return {
      write: (bytes) => disk.writeFileSync(descriptor, bytes),
      end: () => {
        if (member.modified) disk.futimesSync(descriptor, member.modified, member.modified)
        disk.closeSync(descriptor)
      }
    }
  }
}

const unpackTar = async (bytes: Readable, place: Place, onMeta?: (text: string) => void): Promise<void> => {
  const { Parser } = await import("tar")
  await new Promise((done, failed) => {
    let stopped = false
    const stop = (cause: unknown) => {
      stopped = true
      bytes.destroy()
      failed(cause)
    }
    const step = (act: () => void) => stopped || Either.mapLeft(Either.try(act), stop)
    const onReadEntry = (entry: ReadEntry) =>
      step(() => {
        const kind = TAR_KINDS[entry.type]
        const sink =
          kind &&
          place({
            name: entry.path,
            kind,
            target: entry.linkpath,
            size: entry.size,
            mode: entry.mode,
            modified: entry.mtime
          })
        entry.on("end", () => step(() => sink?.end())).on("data", (chunk) => step(() => sink?.write(chunk)))
      })
    const parser = new Parser({ strict: true, onReadEntry }).on("error", stop).on("end", done)
    parser.on("meta", (text: string) => step(() => onMeta?.(text)))
    bytes.on("error", stop).pipe(parser)
  })
}

type Reader<A> = (bytes: Readable) => Promise<A>

/** Node has neither codec, and the two programs are on every machine that builds. */
const readThrough = async <A>(program: string, file: string, env: Environment, read: Reader<A>): Promise<A> => {
  const { spawn } = process.getBuiltinModule("node:child_process")
  const child = spawn(program, ["-dc", "--", file], { env, stdio: ["ignore", "pipe", "ignore"] })
  const ended = new Promise<void>((done, failed) => {
    child.on("error", () => failed(new Error(`it needs the program ${program}, which is not on PATH`)))
    child.on("close", (status) => (status ? failed(new Error(`${program} finds it damaged`)) : done()))
  })
  return (await Promise.all([ended, read(child.stdout)]))[1]
}

const unpackZip = async (file: string, place: Place, most: number): Promise<void> => {
  const { crc32 } = process.getBuiltinModule("node:zlib")
  const { openPromise } = await import("yauzl")
  // Its index has every size, so nothing need be written to know.
  let total = 0
  for await (const { uncompressedSize } of (await openPromise(file)).eachEntry()) total += uncompressedSize
  if (total > most) throw new Error(pastLimit(most))
  const zip = await openPromise(file)
  for await (const entry of zip.eachEntry()) {
    const mode = entry.externalFileAttributes >>> 16
    // The zip program on Unix writes names in UTF-8 without saying so.
    const name = isUtf8(entry.fileNameRaw) ? entry.fileNameRaw.toString().replaceAll("\\", "/") : entry.fileName
    const member = { name, mode, modified: entry.getLastModDate() }
    const isLink = (mode & disk.constants.S_IFMT) === disk.constants.S_IFLNK
    const sink = isLink ? undefined : place({ ...member, kind: name.endsWith("/") ? "folder" : "file" })
    let check = 0
    let target = ""
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      check = crc32(chunk, check)
      if (isLink) target += chunk
      else sink?.write(chunk)
    }
    sink?.end()
    if (check !== entry.crc32) throw new Error(`its entry ${name} is damaged`)
    if (isLink) place({ ...member, kind: "link", target })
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
  if (format === "zip") return unpackZip(file, place, most)
  const reading = <A>(read: Reader<A>) =>
    format === "tar" ? read(disk.createReadStream(file)) : readThrough(format, file, environment, read)
  let hasOddNames = false
  const stopIfOdd = (names: string) => {
    hasOddNames = isGarbled(names)
    if (hasOddNames) throw new Error("a name is not UTF-8")
  }
  const placeOrStop: Place = (member) => {
    stopIfOdd(member.name + (member.target ?? ""))
    return place(member)
  }
  await reading((bytes) =>
    unpackTar(bytes, placeOrStop, (meta) => stopIfOdd(meta.match(/ (?:link)?path=.*/g)?.join() ?? ""))
  ).catch(async (cause) => {
    if (!hasOddNames) throw cause
    const { createGunzip } = process.getBuiltinModule("node:zlib")
    const { pipeline } = process.getBuiltinModule("node:stream")
    const isGzip = head[0] === 0x1f && head[1] === 0x8b
    const trueNames = await reading((bytes) => readTarNames(isGzip ? pipeline(bytes, createGunzip(), () => {}) : bytes))
    for (const name of listNames(into)) removeTree(`${into}/${name}`)
    const again = placer(into, most)
    await reading((bytes) =>
      unpackTar(bytes, ({ name, target = "", ...member }) => again({ ...member, ...trueNames({ name, target }) }))
    )
  })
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
          return new ArchiveError({ file, problem: message.replace(/^TAR_\w+: /, "") })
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
