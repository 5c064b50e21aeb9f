import * as Either from "effect/Either"
import { quoted } from "../text/words.ts"

const DIGITS = { md5: 32, sha1: 40, sha256: 64 }

export type Algorithm = keyof typeof DIGITS

export interface Checksum {
  readonly algorithm: Algorithm
  readonly hex: string
}

/** How a checksum starts in the fragment of a URL. */
export const CHECKSUM_FRAGMENT = /#(?:md5|sha1|sha256)[=:]/i

export const parseChecksum = (text: string): Either.Either<Checksum, string> => {
  const [, name, hex = ""] = /^(md5|sha1|sha256)[:=]([\da-f]*)$/.exec(text.toLowerCase()) ?? []
  const algorithm = name as Algorithm | undefined
  if (!algorithm) return Either.left(`the checksum ${quoted(text)} is not md5, sha1 or sha256, a colon, and hex digits`)
  return hex.length === DIGITS[algorithm]
    ? Either.right({ algorithm, hex })
    : Either.left(`the checksum ${quoted(text)} has ${hex.length} digits, and ${algorithm} has ${DIGITS[algorithm]}`)
}

export const checksumText = ({ algorithm, hex }: Checksum): string => `${algorithm}:${hex}`
