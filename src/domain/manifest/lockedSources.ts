// Holds a manifest and its sources to their lock.

import * as Either from "effect/Either"
import { Refusal, severalProblems } from "../errors/errors.ts"
import { shownUrl } from "../text/credentials.ts"
import {
  type Circumstances,
  departuresFrom,
  isFor,
  LOCK_FILE,
  type LockedSource,
  type LockSection,
  linesOf
} from "./lockFile.ts"
import { fitsSpecifier } from "./provisions.ts"
import { goesBy, placeText } from "./source.ts"
import type { AppliedManifest, LocatedSource, SourceList } from "./sourceList.ts"
import { chooseVariants } from "./variants.ts"

/** Of a manifest's sections in `file`, the one for this machine. It must be for the manifest's lines as they are now. */
export const sectionFor = (
  file: string,
  sections: ReadonlyArray<LockSection>,
  here: Circumstances,
  { sources, requests }: AppliedManifest
): Either.Either<LockSection, Refusal> => {
  const outdated = (problem: string, hint: string) =>
    Either.left(new Refusal({ code: "lock-file-outdated", problem, hint }))
  const section = sections.find((each) => isFor(each, here))
  if (!section) {
    const machines = new Set(sections.map(({ machine }) => machine))
    const problem = machines.has(here.machine)
      ? `${file} was made with other branches of the manifest's conditions than those that apply here`
      : `${file} was made for ${[...machines].join(", and for ")}, and this machine is ${here.machine}`
    return outdated(problem, "run reeve lock here, which adds to it")
  }
  const { added, gone } = departuresFrom(section, linesOf(sources, requests))
  const problems = [
    ...added.map(({ text, place }) => `${placeText(place)}: ${text} is not in ${LOCK_FILE}`),
    ...gone.map((text) => `${file} has ${text}, which ${here.manifest} no longer has`)
  ]
  return problems.length === 0 ? Either.right(section) : outdated(severalProblems(problems), "run reeve lock")
}

/** A dependency may have been locked in a home that knows it by its other name. */
export const entryFor = (source: LocatedSource, entries: ReadonlyArray<LockedSource>): LockedSource | undefined =>
  entries.find(({ name }) => name === source.name) ??
  entries.find((entry) => entry.for !== undefined && (goesBy(source, entry) || entry.url === shownUrl(source.url)))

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
    const entry = entryFor(source, entries)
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

/** Leaves each locked source only the variant that it was locked in. */
export const withLockedVariants = (list: SourceList, entries: LockSection["sources"]) => {
  const choices = list.choices.map((variants) => {
    const locked = variants[entries.find(({ name }) => name === variants[0]?.name)?.variant ?? -1]
    return locked ? [locked] : variants
  })
  return Either.map(chooseVariants(choices), (sources): SourceList => ({ ...list, choices, sources }))
}
