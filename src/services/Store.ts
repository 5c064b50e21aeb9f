import * as Context from "effect/Context"
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { RemoteAddress } from "../domain/remote/address.ts"
import type { Environment } from "../domain/text/expand.ts"
import type { FsError } from "./Fs.ts"

export class StoreError extends Data.TaggedError("StoreError")<{
  readonly action: "read" | "write" | "list" | "remove"
  /** The address and the key, with no credentials. */
  readonly url: string
  readonly problem: string
  readonly hint: string
  /** No answer came, or one that says the server is failing or busy. A refusal is not this. */
  readonly isUnreachable: boolean
}> {
  readonly code = "download-failed"
  override get message(): string {
    return `cannot ${this.action} ${this.url}: ${this.problem}`
  }
}

export interface StoreOptions {
  /** For proxies, certificates and S3's credentials. */
  readonly environment: Environment
  /** How long the server may stay silent. */
  readonly timeoutSeconds: number
}

export interface Stored {
  readonly bytes: Uint8Array
  /** The server's ETag, if it gave one. */
  readonly tag?: string | undefined
}

export interface Listed {
  readonly key: string
  readonly size: number
  /** In milliseconds since 1970, by the server's clock. */
  readonly modified: number
}

/** The objects below one address. Each call is one try. Only an `s3://` address can be changed or listed. */
export interface Bucket {
  /** Undefined if there is no such object. With `changes`, caches on the way are told to ask the server. */
  read(
    key: string,
    options: { readonly most: number; readonly changes?: boolean }
  ): Effect.Effect<Stored | undefined, StoreError>
  /** As `read`, piece by piece. The iteration throws a `StoreError` if the body does not arrive whole. */
  stream(key: string): Effect.Effect<AsyncIterable<Uint8Array> | undefined, StoreError, Scope.Scope>
  has(key: string): Effect.Effect<boolean, StoreError>
  /** An object that never changes, of any size. Readers see all of it or none. */
  write(key: string, body: Uint8Array | { readonly file: string }): Effect.Effect<void, StoreError | FsError>
  /**
   * An object that changes. False if it is no longer `previous`, where undefined is its absence. A server that has no
   * conditional writes replaces it all the same.
   */
  replace(key: string, bytes: Uint8Array, previous: Stored | undefined | "any"): Effect.Effect<boolean, StoreError>
  /** Every object whose key starts with `prefix`. */
  list(prefix: string): Effect.Effect<ReadonlyArray<Listed>, StoreError>
  /** A missing object is no error. */
  remove(key: string): Effect.Effect<void, StoreError>
}

/** Web servers and S3 buckets. It came after the first release, so workflows treat it as optional. */
export class Store extends Context.Tag("reeve/Store")<
  Store,
  {
    /** Asks nothing of the server yet, and holds nothing that must be closed. */
    readonly open: (address: RemoteAddress, options: StoreOptions) => Bucket
  }
>() {}

/** What a web server's bucket answers to all but reading. */
export const onlyReadable = (location: string): Pick<Bucket, "write" | "replace" | "list" | "remove"> => {
  const refuse = (action: StoreError["action"]) => (key: string) =>
    new StoreError({
      action,
      url: `${location}/${key}`,
      problem: "a web server can only be read",
      hint: "name the folder that it serves, or an s3:// address",
      isUnreachable: false
    })
  return { write: refuse("write"), replace: refuse("write"), list: refuse("list"), remove: refuse("remove") }
}
