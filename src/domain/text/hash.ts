import { sha256 } from "@noble/hashes/sha2.js"
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js"

/** SHA-256, in hex. */
export const hashOf = (text: string): string => bytesToHex(sha256(utf8ToBytes(text)))

/** How commits and other hashes appear in paths. */
export const shortHash = (hash: string): string => hash.slice(0, 8)

/**
 * A whole number of 52 bits that tells texts apart unless someone has made them collide. It is far quicker than
 * `hashOf`. Records of the package cache hold it, so it must not change.
 */
export const quickHash = (text: string): number => {
  let high = 0x9e3779b9
  let low = 0x85ebca6b
  const bytes = utf8ToBytes(`${text}\x01\0\0\0`)
  const words = new Int32Array(bytes.buffer, 0, bytes.length >> 2)
  for (let i = 0; i < words.length; i++) {
    const code = words[i] as number
    high = Math.imul((high << 5) | (high >>> 27), 0x2c1b3c6d) ^ code
    low = Math.imul((low >>> 15) ^ low ^ code, 0x297a2d39)
  }
  return (scrambled(high ^ scrambled(low)) >>> 12) * 2 ** 32 + (scrambled(low + scrambled(high)) >>> 0)
}

const scrambled = (word: number): number => {
  const once = Math.imul(word ^ (word >>> 16), 0x7feb352d)
  const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b)
  return twice ^ (twice >>> 16)
}
