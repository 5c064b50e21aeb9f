import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { ManifestSource } from "../../../domain/manifest/source.ts"
import type { LocatedSource } from "../../../domain/manifest/sourceList.ts"
import { checksumText } from "../../../domain/source/checksum.ts"
import { shownOrigin } from "../../../domain/source/origin.ts"
import { shortHash } from "../../../domain/text/hash.ts"
import { Archive, ArchiveError } from "../../../services/Archive.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import type { GitError } from "../../../services/Git.ts"
import type { HttpError } from "../../../services/Http.ts"
import type { ProcessError } from "../../../services/Process.ts"

export type FetchError = FsError | GitError | HttpError | ProcessError | Refusal

/** What a fetch gives. */
export interface Material {
  readonly version: string
  /** Equal for equal files. */
  readonly content: string
  readonly kind: "folder" | "archive" | "git" | "none"
  /** The folder, the archive or the mirror. */
  readonly path: string
  readonly isCached: boolean
  readonly stamp?: string | undefined
  readonly checksum?: string | undefined
  /** Into an empty folder. */
  readonly extract: (into: string) => Effect.Effect<void, ArchiveError | FsError | GitError, Archive | Fs>
}

/** Gives the file's SHA-256, if it passes the source's checksum. */
export const verifiedDigest = ({ checksum, origin, name, standing }: LocatedSource, file: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const [sha256 = ""] = yield* fs.digests([file], "sha256")
    if (!checksum) return sha256
    const [hex = ""] = checksum.algorithm === "sha256" ? [sha256] : yield* fs.digests([file], checksum.algorithm)
    if (hex === checksum.hex) return sha256
    return yield* new Refusal({
      code: "checksum-mismatch",
      problem: `the checksum of ${shownOrigin(origin)} is ${checksumText({ ...checksum, hex })}, not ${checksumText(checksum)}`,
      hint: `if the archive was meant to change, ${standing === "locked" ? `run reeve lock --update ${name}` : "update --checksum"}`
    })
  })

export const archiveMaterial = (
  source: ManifestSource,
  path: string,
  content: string,
  isCached: boolean
): Material => ({
  version: source.pin ?? shortHash(content),
  content,
  kind: "archive",
  path,
  isCached,
  checksum: source.checksum && checksumText(source.checksum),
  extract: (into) =>
    Effect.flatMap(Effect.all([Archive, Fs]), ([archive, fs]) =>
      Effect.catchTag(archive.unpack(path, into), "ArchiveError", ({ problem }) =>
        // A server may send an error page as a success.
        Effect.andThen(
          isCached ? fs.remove(path) : Effect.void,
          new ArchiveError({ file: shownOrigin(source.origin), problem })
        )
      )
    )
})
