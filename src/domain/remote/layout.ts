// The files of a remote repository. docs/remote-format.md describes them.
import { Schema } from "../schema/schema.ts"

export const REMOTE_FORMAT = 1

/** The only file that a reader sees change. */
export const ROOT_KEY = "root.json"

/** Holds the root that the one of `serial` replaced. */
export const historyKeyOf = (serial: number): string => `history/${serial}`

export const LARGEST_ROOT = 2 ** 16

export type ObjectKind = "indexes" | "shards" | "payloads"

/** An object is stored gzipped. Its hash and size are those of its content, which no version of zlib can alter. */
export interface ObjectRef {
  /** SHA-256, in hex. */
  readonly hash: string
  readonly size: number
}

export const keyOf = (kind: ObjectKind, { hash }: Pick<ObjectRef, "hash">): string => `${kind}/${hash}`

export const isHash = (text: string): boolean => /^[\da-f]{64}$/.test(text)

export const objectRefFields = () => ({
  hash: Schema.String.pipe(Schema.filter(isHash, { description: "a SHA-256 hash" })),
  size: Schema.Int.pipe(Schema.nonNegative())
})

/** gzip makes what it cannot compress a little longer. */
export const mostStoredBytes = ({ size }: ObjectRef): number => Math.ceil(size * 1.01) + 1024
