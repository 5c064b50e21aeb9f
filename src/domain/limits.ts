// Far above real use. docs/limits.md lists them.
import { InvalidFile } from "./errors.ts"

/** In bytes, of a definition, a settings file, a manifest, a lock or a context. */
export const LARGEST_FILE = 16 * 2 ** 20
/** In characters, of a version or a range. */
export const LONGEST_RANGE = 10_000
/** In bytes, of all the files of one archive, unless REEVE_MAX_UNPACKED_BYTES says otherwise. */
export const LARGEST_UNPACKED = 32 * 2 ** 30

export const tooLarge = (file: string): InvalidFile =>
  new InvalidFile({
    file,
    problem: `it is larger than ${LARGEST_FILE / 2 ** 20} MiB`,
    hint: "check that this is the file that was meant"
  })
