import * as Either from "effect/Either"
import { LARGEST_UNPACKED } from "../errors/limits.ts"
import { parentFolder } from "../text/path.ts"
import { quoted } from "../text/words.ts"

export type ArchiveFormat = "zip" | "tar" | "bzip2" | "xz"

export const HEAD_LENGTH = 512

const SIGNATURES: ReadonlyArray<readonly [ArchiveFormat, number, string]> = [
  ["zip", 0, "PK\x03\x04"],
  ["zip", 0, "PK\x05\x06"],
  ["tar", 0, "\x1f\x8b"],
  ["bzip2", 0, "BZh"],
  ["xz", 0, "\xfd7zXZ"],
  ["tar", 257, "ustar"]
]

export const isGzip = (head: Uint8Array): boolean => head[0] === 0x1f && head[1] === 0x8b

/** `tar` is with or without gzip. The oldest tar format has no signature, so the name counts last. */
export const archiveFormat = (name: string, head: Uint8Array): ArchiveFormat | undefined => {
  const text = String.fromCharCode(...head)
  const signed = SIGNATURES.find(([, at, signature]) => text.startsWith(signature, at))
  return signed?.[0] ?? (name.endsWith(".tar") && head.length === HEAD_LENGTH ? "tar" : undefined)
}

export interface ArchiveEntry {
  readonly name: string
  readonly kind: "file" | "folder" | "link" | "hard link"
  readonly target?: string | undefined
  readonly size?: number
}

export const pastLimit = (most: number): string =>
  `it unpacks to more than ${most} bytes, the limit that REEVE_MAX_UNPACKED_BYTES can raise`

/** Where an entry goes below the folder, and for a hard link where its original went. */
export interface Placed {
  readonly path: string
  readonly original?: string
}

const tidy = (name: string): string | undefined => {
  const parts = name.split("/").filter((part) => part !== "" && part !== ".")
  return name.startsWith("/") || name.includes("\0") || parts.includes("..") ? undefined : parts.join("/") || "."
}

/**
 * Gives a function that places each entry of one archive in turn, or says why it must not be written. `isLinkOnDisk`
 * is for a file system that may not tell `Door` from `door`.
 */
export const entryGuard = (
  most = LARGEST_UNPACKED,
  isLinkOnDisk: (path: string) => boolean = () => false
): ((entry: ArchiveEntry) => Either.Either<Placed, string>) => {
  const links = new Set<string>()
  const files = new Set<string>()
  let total = 0
  return ({ name, kind, target = "", size = 0 }) => {
    total += size
    if (total > most) return Either.left(pastLimit(most))
    const refuse = (reason: string) => Either.left(`its entry ${quoted(name)} ${reason}`)
    const path = tidy(name)
    if (path === undefined || (path === "." && kind !== "folder")) return refuse("leads out of the folder")
    for (let above = kind === "folder" ? path : parentFolder(path); above !== "."; above = parentFolder(above)) {
      if (links.has(above) || (links.size > 0 && isLinkOnDisk(above)))
        return refuse(`would be written through the link ${quoted(above)}`)
    }
    const original = kind === "hard link" ? tidy(target) : undefined
    if (kind === "hard link" && !files.has(original ?? "")) return refuse("is a hard link to no file of the archive")
    if (kind === "link") {
      links.add(path)
      files.delete(path)
    } else if (kind !== "folder") files.add(path)
    return Either.right({ path, original })
  }
}
