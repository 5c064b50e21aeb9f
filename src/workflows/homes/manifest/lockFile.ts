// Finding the lock that applies to a manifest here, and holding sources to it.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal, severalProblems } from "../../../domain/errors/errors.ts"
import {
  type Circumstances,
  departuresFrom,
  isFor,
  LOCK_FILE,
  type LockedSource,
  type LockSection,
  linesOf,
  readLockText
} from "../../../domain/manifest/lockFile.ts"
import { fitsSpecifier } from "../../../domain/manifest/provisions.ts"
import { placeText } from "../../../domain/manifest/source.ts"
import { shownUrl } from "../../../domain/text/credentials.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { exists, readText } from "../../support/files/files.ts"
import type { Home, Work } from "../home/home.ts"
import type { AppliedManifest, LocatedSource } from "./sourceList.ts"

export const lockPathFor = (manifest: string): string => joinPath(parentFolder(manifest), LOCK_FILE)

export const readLock = (file: string): Work<ReadonlyArray<LockSection>> =>
  Effect.flatMap(
    exists(file),
    (isThere): Work<ReadonlyArray<LockSection>> =>
      isThere ? Effect.flatMap(readText(file), (text) => readLockText(file, text)) : Effect.succeed([])
  )

export const circumstancesOf = (home: Home, { file, conditions }: AppliedManifest): Work<Circumstances> =>
  Effect.map(home.site, ({ system }) => ({
    manifest: baseName(file),
    machine: `${system.platform} ${system.arch} ${system.os}`,
    conditions
  }))

/** Undefined if the manifest has no lock. One that it has must be for this machine, and for its lines as they are. */
export const currentSection = (home: Home, part: AppliedManifest): Work<LockSection | undefined> =>
  Effect.gen(function* () {
    const file = lockPathFor(part.file)
    const own = (yield* readLock(file)).filter(({ manifest }) => manifest === baseName(part.file))
    if (own.length === 0) return undefined
    const here = yield* circumstancesOf(home, part)
    const section = own.find((each) => isFor(each, here))
    if (!section) {
      const problem = own.some(({ machine }) => machine === here.machine)
        ? `${file} was made with other branches of the manifest's conditions than those that apply here`
        : `${file} was made for ${[...new Set(own.map(({ machine }) => machine))].join(", and for ")}, and this machine is ${here.machine}`
      return yield* new Refusal({ code: "lock-file-outdated", problem, hint: "run reeve lock here, which adds to it" })
    }
    const { added, gone } = departuresFrom(section, linesOf(part.sources, part.requests))
    const problems = [
      ...added.map(({ text, place }) => `${placeText(place)}: ${text} is not in ${LOCK_FILE}`),
      ...gone.map((text) => `${file} has ${text}, which ${here.manifest} no longer has`)
    ]
    return problems.length === 0
      ? section
      : yield* new Refusal({ code: "lock-file-outdated", problem: severalProblems(problems), hint: "run reeve lock" })
  })

/** Undefined if the entry is for something else of that name. */
export const heldTo = (
  source: LocatedSource,
  { url, asked, version, commit, sha256 }: LockedSource
): LocatedSource | undefined => {
  const isPypi = source.origin.kind === "pypi"
  // Another dependant may have asked for other extras, or another range.
  const isSame = isPypi
    ? url.startsWith("pypi:") && fitsSpecifier(version ?? "", source.pin)
    : url === shownUrl(source.url) && asked === source.pin
  if (!isSame || (sha256 && source.checksum?.algorithm === "sha256" && source.checksum.hex !== sha256)) return undefined
  const checksum = sha256 ? ({ algorithm: "sha256", hex: sha256 } as const) : source.checksum
  return { ...source, pin: commit ?? (isPypi ? `==${version}` : source.pin), checksum, standing: "locked" }
}

/** What a locked manifest lists, or leads to, must be in its lock. */
export const pinnedByLocks =
  (sections: ReadonlyArray<LockSection>) =>
  (source: LocatedSource, dependant: LocatedSource): Either.Either<LocatedSource, Refusal> => {
    const entries = sections.flatMap(({ sources }) => sources)
    const isListed = (each: LocatedSource) =>
      each.place !== undefined && entries.some((entry) => entry.name === each.name && entry.for === undefined)
    if (!isListed(dependant)) return Either.right(source)
    const entry = entries.find(({ name }) => name === source.name)
    return Either.fromNullable(
      entry && heldTo(source, entry),
      () =>
        new Refusal({
          code: "lock-file-outdated",
          problem: `${LOCK_FILE} does not have ${shownUrl(source.url)} ${source.pin ?? ""}`.trimEnd(),
          hint: "run reeve lock"
        })
    )
  }
