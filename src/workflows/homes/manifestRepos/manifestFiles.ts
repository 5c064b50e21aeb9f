// A repository's manifest and its includes as files to edit, with no condition evaluated.
import * as Effect from "effect/Effect"
import { encodeLike } from "../../../domain/encoding/decode.ts"
import type { Repo } from "../../../domain/home/repos.ts"
import { applyEdits, type Edit } from "../../../domain/manifest/edit.ts"
import { dialectOf } from "../../../domain/manifest/flags.ts"
import {
  type Manifest,
  parseManifest,
  type RequirementLine,
  requirementLines
} from "../../../domain/manifest/manifest.ts"
import { gitLocation } from "../../../domain/source/origin.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Git } from "../../../services/Git.ts"
import { exists, statOf } from "../../support/files/files.ts"
import { replaceFile } from "../../support/files/replace.ts"
import { includedFile, readManifest } from "../manifest/load.ts"
import { located } from "../manifest/sourceList.ts"
import { manifestOf } from "./repos.ts"

/** A requirement, with its local path whole. */
export interface ListedRequirement extends RequirementLine {
  readonly manifest: Manifest
}

/** The top one comes first, and is empty if there is none yet. */
export const manifestFiles = (repo: Repo) =>
  Effect.gen(function* () {
    const file = yield* manifestOf(repo)
    const top = (yield* exists(file)) ? yield* readManifest(file) : yield* parseManifest(file, "", dialectOf(file))
    const found: [Manifest, ...Array<Manifest>] = [top]
    for (const { lines, dialect } of found) {
      for (const line of lines) {
        const included = line._tag === "Include" ? yield* includedFile(line) : undefined
        if (included && !found.some((each) => each.file === included) && (yield* exists(included)))
          found.push(yield* readManifest(included, dialect))
      }
    }
    return found
  })

export const listedIn = (manifests: ReadonlyArray<Manifest>) =>
  Effect.forEach(
    manifests.flatMap((manifest) => requirementLines(manifest).map((line) => ({ ...line, manifest }))),
    (line) => Effect.map(located(line.source, parentFolder(line.manifest.file)), (source) => ({ ...line, source }))
  )

/** The same files as they were last committed. One that did not parse then counts as empty. */
export const committedFiles = ({ folder }: Repo, manifests: ReadonlyArray<Manifest>) =>
  Effect.flatMap(Git, (git) =>
    Effect.forEach(manifests, ({ file, dialect }) =>
      git.show(folder, "HEAD", file.slice(folder.length + 1)).pipe(
        Effect.flatMap((text = "") => parseManifest(file, text.replace(/^\ufeff/, ""), dialect)),
        Effect.orElseSucceed(() => ({ file, dialect, text: "", lines: [] }))
      )
    )
  )

export const isFrom = ({ source: { origin } }: ListedRequirement, urls: Iterable<string>): boolean =>
  origin.kind === "git" && [...urls].some((url) => gitLocation(url) === gitLocation(origin.address))

/** Keeps the file's encoding and mode. */
export const editManifest = ({ file, text }: Manifest, edits: ReadonlyArray<Edit>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const stat = yield* statOf(file)
    yield* replaceFile(file, encodeLike(stat ? yield* fs.readBytes(file) : new Uint8Array(), applyEdits(text, edits)))
  })
