// Plain objects whose keys users chose.
import { compareText } from "../text/words.ts"

/** Reads a record by a key that a user chose, which may be `constructor`. */
export const ownValue = <A>(record: Readonly<Record<string, A>>, key: string): A | undefined =>
  Object.hasOwn(record, key) ? record[key] : undefined

export const isDict = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value)

export const omitting = <A>(record: Readonly<Record<string, A>>, names: ReadonlyArray<string>): Record<string, A> =>
  Object.fromEntries(Object.entries(record).filter(([name]) => !names.includes(name)))

/** Follows dotted keys. Undefined where there is none. */
export const valueAt = (top: unknown, keys: ReadonlyArray<string>): unknown =>
  keys.reduce((value, key) => (isDict(value) ? ownValue(value, key) : undefined), top)

export const sortedEntries = <A>(entries: Readonly<Record<string, A>> | ReadonlyMap<string, A>): Array<[string, A]> =>
  (entries instanceof Map ? [...entries] : Object.entries(entries)).sort(([a], [b]) => compareText(a, b))
