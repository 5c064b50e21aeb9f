// A remote repository's index: a line for each family, with the hash and size of its shard.
import { isFamilyName } from "../requirement/requirement.ts"
import { compareText } from "../text/words.ts"
import type { ObjectRef } from "./layout.ts"

export type FamilyIndex = ReadonlyMap<string, ObjectRef>

export const writeIndex = (index: FamilyIndex): string =>
  [...index]
    .sort(([a], [b]) => compareText(a, b))
    .map(([name, { hash, size }]) => `${name} ${hash} ${size}\n`)
    .join("")

/** Undefined if it is not an index. Every launch reads one, so it has no schema. */
export const readIndex = (text: string): FamilyIndex | undefined => {
  const index = new Map<string, ObjectRef>()
  const line = /(\S+) ([\da-f]{64}) (\d{1,15})\n/y
  while (line.lastIndex < text.length) {
    const [, name = "", hash = "", size] = line.exec(text) ?? []
    if (!isFamilyName(name)) return undefined
    index.set(name, { hash, size: Number(size) })
  }
  return index
}
