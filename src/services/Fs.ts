import * as Context from "effect/Context"
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  EEXIST: "a file is in the way",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
  ELOOP: "its links go round in a circle"
}

export class FsError extends Data.TaggedError("FsError")<{
  readonly action: "read" | "list" | "write" | "create" | "remove"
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
    return "check the path and its permissions"
  }
}

export interface Stat {
  readonly kind: "file" | "folder" | "other"
  readonly size: number
  /** Milliseconds since 1970. */
  readonly modified: number
  readonly executable: boolean
}

/** One path's part of a batch: undefined when nothing of that kind is there. One failure does not spoil the rest. */
export type Found<A> = A | undefined | FsError

/** All paths are absolute. Reads come in batches, so that a layer can overlap slow calls. */
export class Fs extends Context.Tag("reeve/Fs")<
  Fs,
  {
    /** As UTF-8, with U+FFFD for bytes that are not. */
    readonly readTexts: (paths: ReadonlyArray<string>) => Effect.Effect<ReadonlyArray<Found<string>>>
    readonly readBytes: (path: string) => Effect.Effect<Uint8Array, FsError>
    /** Sorted by name, unless the disk's own order is asked for. */
    readonly listFolders: (
      paths: ReadonlyArray<string>,
      options?: { readonly diskOrder: boolean }
    ) => Effect.Effect<ReadonlyArray<Found<ReadonlyArray<string>>>>
    /** Follows links. Undefined for whatever cannot be reached. */
    readonly statAll: (paths: ReadonlyArray<string>) => Effect.Effect<ReadonlyArray<Stat | undefined>>
    /** Follows every link. A path that does not exist comes back as it was. */
    readonly realPath: (path: string) => Effect.Effect<string>
    /** Undefined when the path is no link. */
    readonly readLink: (path: string) => Effect.Effect<string | undefined>
    readonly writeText: (
      path: string,
      text: string,
      options?: { readonly executable: boolean }
    ) => Effect.Effect<void, FsError>
    /** Replaces `to` in one step. */
    readonly rename: (from: string, to: string) => Effect.Effect<void, FsError>
    /** With its parents. One that exists is left alone. */
    readonly makeFolder: (path: string) => Effect.Effect<void, FsError>
    /** Makes a new folder that only the user can read, whose path starts with `prefix`. */
    readonly makePrivateFolder: (prefix: string) => Effect.Effect<string, FsError>
    /** With its contents, and without following links. A missing path is no error. */
    readonly remove: (path: string) => Effect.Effect<void, FsError>
  }
>() {}
