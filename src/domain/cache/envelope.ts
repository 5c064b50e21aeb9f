// An entry starts with a line that vouches for the rest: a checksum, or with a key a signature.
import { hmac } from "@noble/hashes/hmac.js"
import { sha256 } from "@noble/hashes/sha2.js"
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js"
import { REEVE_VERSION } from "../product/versions.ts"
import { hashOf, quickHash } from "../text/hash.ts"

/** Raise it when an entry's shape changes, or the answer that some input gets. */
export const CACHE_FORMAT = 1

export type EntryKind = "resolve" | "listdir" | "package_file"

/** rez's keys are bare hashes, so the two never meet. */
export const keyOf = (kind: EntryKind, inputs: unknown): string =>
  `reeve-v${CACHE_FORMAT}-${kind}-${hashOf(JSON.stringify([REEVE_VERSION, inputs])).slice(0, 40)}`

// The key is vouched for too, so that one entry cannot stand in for another.
const voucher = (key: string, body: string, secret: string | null): string =>
  secret
    ? bytesToHex(hmac(sha256, utf8ToBytes(secret), utf8ToBytes(`${key}\n${body}`)))
    : `${quickHash(key)} ${quickHash(body)}`

export const seal = (key: string, body: string, secret: string | null = null): string =>
  `${voucher(key, body, secret)}\n${body}`

export const unseal = (key: string, text: string | undefined, secret: string | null = null): string | undefined => {
  const end = text?.indexOf("\n") ?? -1
  const body = text?.slice(end + 1)
  return body !== undefined && text?.slice(0, end) === voucher(key, body, secret) ? body : undefined
}
