import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { Install } from "../../../domain/home/installs.ts"
import { hasFlag, type ManifestSource } from "../../../domain/manifest/source.ts"
import { hashOf, shortHash } from "../../../domain/text/hash.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs, type FsError, type Stat, type TreeEntry } from "../../../services/Fs.ts"
import { TICK_MILLISECONDS } from "../../resolving/cache/Witness.ts"
import { statOf } from "../../support/files/files.ts"
import { archiveMaterial, type Material, verifiedDigest } from "./material.ts"

const SKIPPED = [".git"]

const contentOf = (folder: string, entries: ReadonlyArray<TreeEntry>) =>
  Effect.gen(function* () {
    const files = entries.filter(({ kind }) => kind === "file")
    const digests = yield* (yield* Fs).digests(
      files.map(({ path }) => joinPath(folder, path)),
      "sha256"
    )
    const shape = entries.map(({ path, kind, mode, target }) => [
      path,
      kind,
      kind === "file" && (mode & 0o111) !== 0,
      target
    ])
    return hashOf(JSON.stringify([shape, digests]))
  })

/** Whatever happens to an entry moves a change time forward: its own, or its folder's. */
const stampOf = (top: Stat, entries: ReadonlyArray<TreeEntry>): string => {
  const total = (part: (entry: TreeEntry) => number) => entries.reduce((sum, entry) => sum + part(entry), 0)
  return [top.modified, entries.length, total(({ size }) => size), total(({ changed }) => changed)].join(" ")
}

/** `earlier` are installs of this source, whose records may spare reading a folder's files. */
export const fetchLocal = (
  source: ManifestSource,
  earlier: ReadonlyArray<Install>
): Effect.Effect<Material, FsError | Refusal, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const path = source.origin.address
    const stat = yield* statOf(path)
    if (!stat)
      return yield* new Refusal({
        code: "path-not-found",
        problem: `there is no file or folder ${path}`,
        hint: "check the path, or the scheme of the URL"
      })
    if (stat.kind === "other")
      return yield* new Refusal({
        code: "wrong-folder",
        problem: `${path} is neither a file nor a folder`,
        hint: "check the path"
      })
    if (stat.kind === "file") return archiveMaterial(source, path, yield* verifiedDigest(source, path), false)
    if (source.checksum)
      return yield* new Refusal({
        code: "invalid-value",
        problem: `${path} is a folder, and a checksum is for an archive`,
        hint: "remove --checksum"
      })
    const now = yield* Clock.currentTimeMillis
    const entries = yield* fs.walk(path, SKIPPED)
    const stamp = stampOf(stat, entries)
    const content =
      earlier.find(({ record }) => record.stamp === stamp)?.record.content ?? (yield* contentOf(path, entries))
    return {
      version: source.pin ?? shortHash(content),
      content,
      kind: "folder",
      path,
      isCached: false,
      stamp: entries.every(({ changed }) => changed < now - TICK_MILLISECONDS) ? stamp : undefined,
      extract: (into) => fs.copyTree(path, into, { skip: SKIPPED, hardLink: hasFlag(source, "hard-link") })
    }
  })
