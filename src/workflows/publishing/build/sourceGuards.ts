// Builds link and copy their sources into the install. These keep that from harming either of the two.
import * as Effect from "effect/Effect"
import type { VariantBuild } from "../../../domain/build/plan.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { definitionPathsIn } from "../../../domain/package/layout.ts"
import { INCLUDES, looksInstalled } from "../../../domain/package/ownership.ts"
import { absolutePath, joinPath, liesIn, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type TreeEntry } from "../../../services/Fs.ts"
import type { Site } from "../../site/site.ts"
import { exists, linkTargetOf, readTextIfThere, realPathOf, statOf } from "../../support/files/files.ts"
import { isAmong } from "../../support/files/moveTree.ts"
import { putFile } from "../../support/files/replace.ts"

export const requireApartFromSource = (base: string, source: string) =>
  Effect.gen(function* () {
    if ((yield* realPathOf(base)) === (yield* realPathOf(source)))
      return yield* new Refusal({
        code: "would-lose-files",
        problem: `${base} is the source folder itself, whose definition an install would overwrite`,
        hint: "keep the sources outside the repository, and link no package's folder to them"
      })
  })

export const leadsIntoSource = (root: string, source: string) =>
  Effect.gen(function* () {
    return (yield* linkTargetOf(root)) !== undefined && liesIn(yield* realPathOf(root), yield* realPathOf(source))
  })

/**
 * A build would write through the links that an earlier one made, into the sources. So the links among `entries` that
 * lead out of `root` are taken away, and come back afterwards where the build has put nothing.
 */
export const withoutOutwardLinks =
  (root: string, entries: ReadonlyArray<TreeEntry>, others: ReadonlyArray<string>) =>
  <A, E, R>(build: Effect.Effect<A, E, R>) =>
    Effect.gen(function* () {
      const fs = yield* Fs
      const links = entries.flatMap(({ path, target }) =>
        target === undefined || isAmong(path, [...others, INCLUDES]) ? [] : [[joinPath(root, path), target] as const]
      )
      const outward = links.filter(([path, target]) => !liesIn(absolutePath(parentFolder(path), target), root))
      yield* Effect.forEach(outward, ([path]) => fs.remove(path))
      const realRoot = yield* realPathOf(root)
      const result = yield* build
      // The root itself may have become a link.
      for (const [path, target] of (yield* realPathOf(root)) === realRoot ? outward : []) {
        const folder = parentFolder(path)
        const isTaken = (yield* linkTargetOf(path)) !== undefined || (yield* exists(path))
        if (!isTaken && (yield* exists(folder)) && liesIn(yield* realPathOf(folder), realRoot))
          yield* fs.makeLinks([[path, target]])
      }
      return result
    })

/** A build that copies or links its whole source brings the developer's definition along, which must not count. */
export const withoutStrayDefinitions =
  ({ settings }: Site, job: VariantBuild) =>
  <A, E, R>(build: Effect.Effect<A, E, R>) =>
    Effect.gen(function* () {
      const fs = yield* Fs
      const paths = job.subpath === "" ? definitionPathsIn(settings, job.installPath) : []
      const before = yield* Effect.forEach(paths, (path) =>
        Effect.gen(function* () {
          const stat = yield* statOf(path)
          if (!stat) return undefined
          const saved = { bytes: yield* fs.readBytes(path), mode: stat.mode }
          // Such a build could not copy over a read-only file.
          if (!(stat.mode & 0o200)) yield* putFile(path, saved.bytes, stat.mode | 0o200)
          return saved
        })
      )
      const result = yield* build
      const developers = yield* readTextIfThere(job.file)
      for (const [i, path] of paths.entries()) {
        const text = (yield* linkTargetOf(path)) === undefined ? yield* readTextIfThere(path) : undefined
        // Another variant may have been installed meanwhile.
        if (text !== undefined && text !== developers && looksInstalled(text)) continue
        const saved = before[i]
        yield* saved ? putFile(path, saved.bytes, saved.mode) : fs.remove(path)
      }
      return result
    })
