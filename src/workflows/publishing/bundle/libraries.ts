import * as Effect from "effect/Effect"
import type { Variant } from "../../../domain/package/package.ts"
import { variantOf } from "../../../domain/package/package.ts"
import { joinPath, liesIn, parentFolder, relativePath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { linkedFiles, patchelf, setRunPath } from "../../support/programs/elf.ts"
import { findProgram } from "../../support/programs/programs.ts"

const movedTo = (moves: ReadonlyArray<{ readonly from: string; readonly to: string }>, folder: string) => {
  const move = moves.find(({ from }) => liesIn(folder, from))
  return move && move.to + folder.slice(move.from.length)
}

/** Points run paths that lead into the originals at their copies, relative to each file. Gives a line for each change. */
export const patchLibraries = (site: Site, copies: ReadonlyMap<Variant, Variant>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const moves = [...copies].flatMap(([original, { root: to }]) =>
      [original.root, variantOf(original.package, original.index).root].flatMap((from) =>
        from && to ? [{ from, to }] : []
      )
    )
    const realMoves = yield* Effect.forEach(moves, ({ from, to }) =>
      Effect.map(fs.realPath(from), (real) => ({ from: real, to }))
    )
    // A run path and a package's root may each reach the repository through a link.
    const copyOf = (folder: string) =>
      Effect.gen(function* () {
        if (!folder.startsWith("/")) return undefined
        return movedTo(moves, folder) ?? movedTo(realMoves, yield* fs.realPath(folder))
      })
    const changes: Array<string> = []
    for (const root of new Set(moves.map(({ to }) => to)))
      for (const { path, mode } of yield* linkedFiles(root, yield* fs.walk(root))) {
        if (!(yield* findProgram("patchelf"))) {
          yield* warn(
            site.settings,
            "patchelf is not on PATH, so programs may still load libraries from outside the bundle"
          )
          return changes
        }
        const file = joinPath(root, path)
        const old = (yield* patchelf(["--print-rpath", file])).stdout.trim()
        const moved = yield* Effect.forEach(old.split(":"), (folder) =>
          Effect.map(copyOf(folder), (copy) => (copy ? `$ORIGIN/${relativePath(parentFolder(file), copy)}` : folder))
        )
        if (moved.join(":") === old) continue
        yield* setRunPath(file, mode, moved.join(":"))
        changes.push(`${path}: the run path ${old} became ${moved.join(":")}`)
      }
    return changes
  })
