import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { ObjectRef } from "../domain/remote/layout.ts"
import type { ArchiveError } from "./Archive.ts"
import type { FsError, TreeEntry } from "./Fs.ts"
import type { StoreError } from "./Store.ts"

/** Hashes, compression and signatures. They give the same on any machine, but only Node has them fast enough. */
export interface Codec {
  /** SHA-256, in hex. */
  digest(content: Uint8Array | string): string
  compress(content: Uint8Array | string): Uint8Array
  /** Undefined unless it is gzip of at most `most` bytes. */
  expand(stored: Uint8Array, most: number): Uint8Array | undefined
  /** A private Ed25519 key, as PEM. */
  newKey(): string
  /** Undefined if the text is no such key. */
  publicKeyOf(privateKey: string): string | undefined
  sign(privateKey: string, text: string): string
  verify(publicKey: string, text: string, signature: string): boolean
}

/** Makes and opens the objects of remote repositories. As `Store`, it is optional. */
export class Packer extends Context.Tag("reeve/Packer")<
  Packer,
  Codec & {
    /**
     * Makes an archive of `entries`, as `walk` found them below `folder`, and gives its hash and size. The same files give
     * the same archive on any machine. It is written, compressed, only if `to` is given. A file that has changed since
     * the walk is an error. `onRead` is told the size of each piece.
     */
    readonly pack: (
      folder: string,
      entries: ReadonlyArray<TreeEntry>,
      to?: string,
      onRead?: (bytes: number) => void
    ) => Effect.Effect<ObjectRef, FsError>
    /** Runs before a fetch changes or prints anything. The resident engine then leaves the command to its caller. */
    readonly willUnpack?: Effect.Effect<void>
    /**
     * Unpacks into an empty folder as the pieces arrive, and fails unless the archive is `expected`. `onProgress` is told
     * how much of its size has come. A failure may leave a part. Once it is interrupted, it writes nothing more.
     */
    readonly unpack: (
      stored: AsyncIterable<Uint8Array>,
      expected: ObjectRef,
      into: string,
      onProgress: (bytes: number) => void
    ) => Effect.Effect<void, ArchiveError | FsError | StoreError>
  }
>() {}
