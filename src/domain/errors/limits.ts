// Far above real use. docs/limits.md lists them.
import { InvalidFile } from "./errors.ts"

/** In bytes, of a definition, a settings file, a manifest, a lock or a context. */
export const LARGEST_FILE = 16 * 2 ** 20
/** In characters, of a version or a range. */
export const LONGEST_RANGE = 10_000
/** Of the lists and dicts in YAML and JSON. Whatever walks a value may so recurse. */
export const DEEPEST_VALUE = 200
export const TOO_DEEP = `the values are nested more than ${DEEPEST_VALUE} deep`

export const isTooDeep = (value: unknown, levelsLeft = DEEPEST_VALUE): boolean =>
  typeof value === "object" &&
  value !== null &&
  (levelsLeft === 0 || Object.values(value).some((item) => typeof item === "object" && isTooDeep(item, levelsLeft - 1)))

/** In bytes, of all the files of one archive, unless REEVE_MAX_UNPACKED_BYTES says otherwise. */
export const LARGEST_UNPACKED = 32 * 2 ** 30

export const tooLarge = (file: string): InvalidFile =>
  new InvalidFile({
    file,
    problem: `it is larger than ${LARGEST_FILE / 2 ** 20} MiB`,
    hint: "check that this is the file that was meant"
  })
