import * as Effect from "effect/Effect"
import type { Repo } from "../../../domain/home/repos.ts"
import { departuresFrom, isFor, linesOf } from "../../../domain/manifest/lockFile.ts"
import type { AppliedManifest } from "../../../domain/manifest/sourceList.ts"
import { caution } from "../../site/messages.ts"
import { exists } from "../../support/files/files.ts"
import type { Home } from "../home/home.ts"
import { circumstancesOf, lockPathFor, readLock } from "../manifest/lockFile.ts"
import { requirementsOfManifest } from "../manifest/sourceList.ts"
import { manifestOf } from "./repos.ts"

/** Whoever upgrades from such a lock is refused, so its author must hear of it first. */
export const warnOfStaleLock = (home: Home, repo: Repo) =>
  Effect.gen(function* () {
    const manifest = yield* manifestOf(repo)
    const file = lockPathFor(manifest)
    if (!(yield* exists(file))) return
    const part = (yield* requirementsOfManifest(home, manifest)).manifests[0] as AppliedManifest
    const here = yield* circumstancesOf(home, part)
    for (const section of (yield* readLock(file)).filter(({ manifest }) => manifest === here.manifest)) {
      const { machine } = section
      const { added, gone } = departuresFrom(section, linesOf(part.sources, part.requests))
      const where = isFor(section, here) ? "" : ` on ${machine}, as it was made`
      // Other branches of the conditions have other lines, which only that machine can list.
      if (!isFor(section, { ...here, machine }))
        yield* caution(`${file} has a part that cannot be checked here; run reeve lock --check${where}`)
      else if (added.length + gone.length > 0)
        yield* caution(
          `${file} is out of date, and upgrades will fail; run reeve lock ${manifest}${where}, and commit it`
        )
    }
  }).pipe(Effect.catchAll(({ message }) => caution(`the lock of ${repo.name} cannot be checked: ${message}`)))
