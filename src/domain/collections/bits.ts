/** A set of small integers, 32 to a word. Words past the end are zero, so a set stays valid as its family grows. */
export type Bits = ReadonlyArray<number>

const wordOf = (bits: Bits, index: number): number => (index < bits.length ? (bits[index] as number) : 0)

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

/**
 * Short sets are what makes the search fast: the newest versions have the lowest numbers, and are mostly what is
 * left.
 */
const trimmed = (bits: Array<number>): Array<number> => {
  while (bits.length > 0 && bits[bits.length - 1] === 0) bits.pop()
  return bits
}

export const both = (a: Bits, b: Bits): Array<number> => {
  const result = a.slice(0, b.length)
  for (let i = 0; i < result.length; i++) result[i] = (result[i] as number) & (b[i] as number)
  return trimmed(result)
}

export const without = (a: Bits, b: Bits): Array<number> => {
  const result = a.slice()
  for (let i = 0; i < a.length && i < b.length; i++) result[i] = (result[i] as number) & ~(b[i] as number)
  return trimmed(result)
}

export const overlap = (a: Bits, b: Bits): boolean => {
  for (let i = 0; i < a.length && i < b.length; i++) if (((a[i] as number) & (b[i] as number)) !== 0) return true
  return false
}

export const isSubset = (inner: Bits, outer: Bits): boolean => {
  for (let i = 0; i < inner.length; i++) if (((inner[i] as number) & ~wordOf(outer, i)) !== 0) return false
  return true
}

/** Adds `from` and all above it that are below `to`. */
export const addRun = (bits: Array<number>, from: number, to: number): void => {
  for (let member = from; member < to; member = (member | 31) + 1) {
    const index = member >> 5
    while (bits.length <= index) bits.push(0)
    const below = to >> 5 > index ? -1 : ~(-1 << to)
    bits[index] = (bits[index] as number) | ((-1 << member) & below)
  }
}

export const run = (from: number, to: number): Bits => {
  const bits: Array<number> = []
  addRun(bits, from, to)
  return bits
}

export const either = (a: Bits, b: Bits): Bits => {
  const bits = a.slice()
  addAll(bits, b)
  return bits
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
