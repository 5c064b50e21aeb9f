/** A set of small integers, 32 to a word. Words past the end are zero, so a set stays valid as its family grows. */
export type Bits = ReadonlyArray<number>

export const wordOf = (bits: Bits, index: number): number => (index < bits.length ? (bits[index] as number) : 0)

export const has = (bits: Bits, member: number): boolean => (wordOf(bits, member >> 5) & (1 << member)) !== 0

export const add = (bits: Array<number>, member: number): void => {
  const index = member >> 5
  while (bits.length <= index) bits.push(0)
  bits[index] = (bits[index] as number) | (1 << member)
}

export const addAll = (bits: Array<number>, others: Bits): void => {
  while (bits.length < others.length) bits.push(0)
  for (let i = 0; i < others.length; i++) bits[i] = (bits[i] as number) | (others[i] as number)
}

export const both = (a: Bits, b: Bits): Array<number> => {
  const result = a.slice(0, b.length)
  for (let i = 0; i < result.length; i++) result[i] = (result[i] as number) & (b[i] as number)
  return result
}

export const without = (a: Bits, b: Bits): Array<number> => {
  const result = a.slice()
  for (let i = Math.min(a.length, b.length) - 1; i >= 0; i--) result[i] = (result[i] as number) & ~(b[i] as number)
  return result
}

export const overlap = (a: Bits, b: Bits): boolean => {
  // From the top, where the newest versions are and so most of what is live.
  for (let i = Math.min(a.length, b.length) - 1; i >= 0; i--)
    if (((a[i] as number) & (b[i] as number)) !== 0) return true
  return false
}

export const isSubset = (inner: Bits, outer: Bits): boolean => {
  for (let i = inner.length - 1; i >= 0; i--) if (((inner[i] as number) & ~wordOf(outer, i)) !== 0) return false
  return true
}

export const count = (bits: Bits): number => {
  let total = 0
  for (let word of bits) {
    if (word === 0) continue
    word -= (word >>> 1) & 0x55555555
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333)
    total += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24
  }
  return total
}

const lowestBit = (word: number): number => 31 - Math.clz32(word & -word)

/** The least member, or -1. */
export const first = (bits: Bits): number => {
  for (let i = 0; i < bits.length; i++) if (bits[i] !== 0) return (i << 5) + lowestBit(bits[i] as number)
  return -1
}

export const members = (bits: Bits): Array<number> => {
  const found: Array<number> = []
  for (let i = 0; i < bits.length; i++) {
    for (let word = bits[i] as number; word !== 0; word &= word - 1) found.push((i << 5) + lowestBit(word))
  }
  return found
}
