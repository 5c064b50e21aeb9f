// Finds the lock that applies to a manifest on this machine.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { sectionFor } from "../../../domain/manifest/lockedSources.ts"
import { LOCK_FILE, readLockText } from "../../../domain/manifest/lockFile.ts"
import type { AppliedManifest } from "../../../domain/manifest/sourceList.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { exists, readText } from "../../support/files/files.ts"
import type { Home } from "../home/home.ts"

export const lockPathFor = (manifest: string): string => joinPath(parentFolder(manifest), LOCK_FILE)

export const readLock = (file: string) =>
  Effect.flatMap(exists(file), (isThere) =>
    isThere ? Effect.flatMap(readText(file), (text) => readLockText(file, text)) : Effect.succeed([])
  )

export const circumstancesOf = (home: Home, { file, conditions }: AppliedManifest) =>
  Effect.map(home.site, ({ system }) => ({
    manifest: baseName(file),
    machine: `${system.platform} ${system.arch} ${system.os}`,
    conditions
  }))

/** Undefined if the manifest has no lock. */
export const currentSection = (home: Home, part: AppliedManifest) =>
  Effect.gen(function* () {
    const file = lockPathFor(part.file)
    const own = (yield* readLock(file)).filter(({ manifest }) => manifest === baseName(part.file))
    if (own.length === 0) return undefined
    const section = yield* sectionFor(file, own, yield* circumstancesOf(home, part), part)
    if (!section.solver_extensions || (yield* home.site).settings.solver_extensions) return section
    return yield* new Refusal({
      code: "lock-file-outdated",
      problem: `${file} was made with solver_extensions, which is off here`,
      hint: "turn that setting on, or run reeve lock"
    })
  })
