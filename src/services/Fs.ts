import * as Context from "effect/Context"
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { FolderEntry } from "../domain/link/tree.ts"
import type { Algorithm } from "../domain/source/checksum.ts"

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  EEXIST: "a file is in the way",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
  ELOOP: "its links go round in a circle",
  ENOTEMPTY: "a folder is in the way",
  EXDEV: "it is on another file system",
  EFBIG: "it is too large",
  ENAMETOOLONG: "the name is too long",
  EMFILE: "too many files are open",
  ENOTSUP: "the file system does not support that",
  EDQUOT: "the disk quota is used up",
  EIO: "EIO, an input/output error",
  ESTALE: "ESTALE, a stale file handle"
}

const hintFor = (hint: string, ...codes: Array<string>) => codes.map((code) => [code, hint])

const HINTS: Readonly<Record<string, string>> = Object.fromEntries([
  ...hintFor("check the path and its permissions", "EACCES", "EPERM"),
  ...hintFor("check the path", "ENOENT", "ENOTDIR", "ELOOP", "EINVAL"),
  ...hintFor("name a file", "EISDIR"),
  ...hintFor("move that away, or choose another path", "EEXIST", "ENOTEMPTY"),
  ...hintFor("make room, or write elsewhere", "ENOSPC", "EDQUOT"),
  ...hintFor("write elsewhere, or from a machine that may write there", "EROFS"),
  ...hintFor("keep both paths on one file system", "EXDEV"),
  ...hintFor("check that it is the right file", "EFBIG"),
  ...hintFor("use a shorter name", "ENAMETOOLONG"),
  ...hintFor("raise the limit on open files with ulimit -n", "EMFILE", "ENFILE"),
  ...hintFor("use storage that has links and modes", "ENOTSUP", "EOPNOTSUPP"),
  ...hintFor("check where the output is sent", "EBADF")
])

export class FsError extends Data.TaggedError("FsError")<{
  readonly action: "read" | "list" | "write" | "create" | "copy" | "remove"
  readonly path: string
  /** The errno name, such as `EACCES`. */
  readonly code: string
}> {
  get reason(): string {
    return REASONS[this.code] ?? this.code
  }
  override get message(): string {
    return `cannot ${this.action} ${this.path}: ${this.reason}`
  }
  get hint(): string {
    return HINTS[this.code] ?? "check that the storage is mounted and well, and try again"
  }
}

export interface Stat {
  readonly kind: "file" | "folder" | "other"
  readonly size: number
  /** Milliseconds since 1970. */
  readonly modified: number
  readonly executable: boolean
  /** The permission bits. */
  readonly mode: number
  /** When its contents or its properties last changed, which no program can set back. */
  readonly changed: number
  readonly inode: number
  readonly device: number
  /** The ids of its user and group, where the layer knows them. */
  readonly owner?: number
  readonly group?: number
}

/** What `walk` finds. */
export interface TreeEntry {
  /** Below the top. */
  readonly path: string
  readonly kind: FolderEntry["kind"]
  readonly size: number
  readonly mode: number
  readonly modified: number
  readonly changed: number
  /** Where the layer knows it. */
  readonly inode?: number
  /** Of a link. */
  readonly target?: string | undefined
}

export interface CopyTreeOptions {
  /** Names to leave out, at any depth. */
  readonly skip?: ReadonlyArray<string>
  /** Paths below the top to leave out. */
  readonly leaveOut?: ReadonlyArray<string>
  /** Hard links in place of copies, where the two are on one file system. */
  readonly hardLink?: boolean
}

/** One path's part of a batch: undefined when nothing of that kind is there. One failure does not spoil the rest. */
export type Found<A> = A | undefined | FsError

/**
 * All paths are absolute. Reads come in batches, so that a layer can overlap slow calls. In a name that is not UTF-8,
 * each stray byte is a lone surrogate from U+DC80 to U+DCFF.
 *
 * The optional members came after the first release, so users' own layers may lack them. Workflows reach them through
 * `files.ts`, which then makes do with the others.
 */
export class Fs extends Context.Tag("reeve/Fs")<
  Fs,
  {
    /** As UTF-8, with U+FFFD for bytes that are not. Here and in `readBytes`, more than `most` bytes are an `EFBIG`. */
    readonly readTexts: (paths: ReadonlyArray<string>, most?: number) => Effect.Effect<ReadonlyArray<Found<string>>>
    readonly readBytes: (path: string, most?: number) => Effect.Effect<Uint8Array, FsError>
    /** The first `length` bytes of each file. Undefined for whatever cannot be read. */
    readonly readHeads: (
      paths: ReadonlyArray<string>,
      length: number
    ) => Effect.Effect<ReadonlyArray<Uint8Array | undefined>>
    /** In hex. */
    readonly digests: (
      paths: ReadonlyArray<string>,
      algorithm: Algorithm
    ) => Effect.Effect<ReadonlyArray<string>, FsError>
    /** Sorted by name, unless the disk's own order is asked for. */
    readonly listFolders: (
      paths: ReadonlyArray<string>,
      options?: { readonly diskOrder: boolean }
    ) => Effect.Effect<ReadonlyArray<Found<ReadonlyArray<string>>>>
    /** Sorted by name. An entry that is a link is not followed. */
    readonly listEntries: (
      paths: ReadonlyArray<string>
    ) => Effect.Effect<ReadonlyArray<Found<ReadonlyArray<FolderEntry>>>>
    /** Everything below a folder, each folder before its sorted contents, without following links. */
    readonly walk: (
      path: string,
      skip?: CopyTreeOptions["skip"],
      leaveOut?: CopyTreeOptions["leaveOut"]
    ) => Effect.Effect<ReadonlyArray<TreeEntry>, FsError>
    /** Follows links. Undefined for whatever cannot be reached. */
    readonly statAll: (paths: ReadonlyArray<string>) => Effect.Effect<ReadonlyArray<Stat | undefined>>
    /** Follows every link. A path that does not exist comes back as it was. */
    readonly realPath: (path: string) => Effect.Effect<string>
    /** Undefined when the path is no link. */
    readonly readLink: (path: string) => Effect.Effect<string | undefined>
    readonly writeText: (
      path: string,
      text: string | Uint8Array,
      options?: { readonly executable: boolean }
    ) => Effect.Effect<void, FsError>
    readonly appendText: (path: string, text: string) => Effect.Effect<void, FsError>
    readonly setMode: (path: string, mode: number) => Effect.Effect<void, FsError>
    /** Sets the time of modification. Anyone who may write can set it to the present. */
    readonly touch: (path: string, milliseconds: number) => Effect.Effect<void, FsError>
    /** In bytes, of the file system that holds `path`. */
    readonly space: (path: string) => Effect.Effect<{ readonly total: number; readonly free: number }, FsError>
    /** Fails where something exists already. */
    readonly makeLinks: (links: ReadonlyArray<readonly [path: string, target: string]>) => Effect.Effect<void, FsError>
    /** Copies what the folder `from` holds into `to`, which is made if need be, with links, modes and dates. Other fibers go on meanwhile. */
    readonly copyTree: (from: string, to: string, options?: CopyTreeOptions) => Effect.Effect<void, FsError>
    /** Replaces `to` in one step. A folder replaces only an empty one. */
    readonly rename: (from: string, to: string) => Effect.Effect<void, FsError>
    /** With its parents. One that exists is left alone. */
    readonly makeFolder: (path: string) => Effect.Effect<void, FsError>
    /** Makes a new folder that only the user can read, whose path starts with `prefix`. */
    readonly makePrivateFolder: (prefix: string) => Effect.Effect<string, FsError>
    /** With its contents, and without following links. A missing path is no error. */
    readonly remove: (path: string) => Effect.Effect<void, FsError>
    /** Gives whether there was an empty folder to remove. */
    readonly removeIfEmpty: (path: string) => Effect.Effect<boolean>
    /** As `statAll`, `readLink` and `realPath`, but only ENOENT and ENOTDIR count as absence. */
    readonly checkedStats?: (paths: ReadonlyArray<string>) => Effect.Effect<ReadonlyArray<Found<Stat>>>
    readonly checkedLink?: (path: string) => Effect.Effect<string | undefined, FsError>
    readonly checkedRealPath?: (path: string) => Effect.Effect<string, FsError>
    /** Of any size, with its mode and date. Follows a link at `from`, and replaces one at `to`. */
    readonly copyFile?: (from: string, to: string) => Effect.Effect<void, FsError>
    /** Until the scope closes, new files and programs get another umask. `change` is given the process's own. */
    readonly holdUmask?: (change: (own: number) => number) => Effect.Effect<void, never, Scope.Scope>
    /** -1 leaves the user or the group as it is. */
    readonly setOwner?: (path: string, owner: number, group: number) => Effect.Effect<void, FsError>
  }
>() {}
