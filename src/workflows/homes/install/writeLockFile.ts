// `reeve lock`.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { sortedEntries } from "../../../domain/collections/records.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { handlesOf, usesExtensions } from "../../../domain/home/packageMembers.ts"
import type { EnvironmentMember } from "../../../domain/home/records.ts"
import { entryFor, heldTo } from "../../../domain/manifest/lockedSources.ts"
import {
  describeLockChanges,
  isFor,
  type LockSection,
  linesOf,
  writeLockText
} from "../../../domain/manifest/lockFile.ts"
import { variantText } from "../../../domain/manifest/offers.ts"
import type { AppliedManifest, LocatedSource } from "../../../domain/manifest/sourceList.ts"
import { variantRequirements } from "../../../domain/package/package.ts"
import { shownUrl } from "../../../domain/text/credentials.ts"
import { listed } from "../../../domain/text/words.ts"
import { loadHandles } from "../../resolving/context/savedContext.ts"
import { say } from "../../site/messages.ts"
import { statOf, userPath } from "../../support/files/files.ts"
import { replaceFile } from "../../support/files/replace.ts"
import type { Home } from "../home/home.ts"
import { withHomeShared, withLock } from "../home/locks.ts"
import { withCallersModes } from "../home/sharing.ts"
import { circumstancesOf, currentSection, lockPathFor, readLock } from "../manifest/lockFile.ts"
import { requirementsOfManifest } from "../manifest/sourceList.ts"
import { findRepo, manifestOf } from "../manifestRepos/repos.ts"
import { resolvedMembers } from "../resolve/packageMembers.ts"
import type { Installed } from "./installAll.ts"
import { installChosen } from "./installList.ts"

/** A folder stands for its manifest. With nothing, that is the working folder's, or else the default repository's. */
const manifestAt = (home: Home, given: string | undefined) =>
  Effect.gen(function* () {
    const path = yield* userPath(given ?? ".")
    const file = (yield* statOf(path))?.kind === "folder" ? yield* manifestOf({ folder: path }) : path
    if (given !== undefined || (yield* statOf(file))) return file
    return yield* manifestOf(yield* findRepo(home, undefined, "name a manifest, or run this in its folder"))
  })

const listAt = (home: Home, given: string | undefined) =>
  Effect.gen(function* () {
    const list = yield* requirementsOfManifest(home, yield* manifestAt(home, given))
    return { list, part: list.manifests[0] as AppliedManifest }
  })

export const checkLock = (home: Home, given: string | undefined) =>
  Effect.gen(function* () {
    const { part } = yield* listAt(home, given)
    if (!(yield* currentSection(home, part)))
      return yield* new Refusal({
        code: "lock-file-outdated",
        problem: `${part.file} has no lock`,
        hint: "run reeve lock"
      })
    yield* say(`${lockPathFor(part.file)} is up to date`)
  })

/** A folder is live by its nature, and gem, brew and rpm fetch for themselves, so those are only named. */
const lockedSources = ({ members, installs }: Installed, hasVariants: (name: string) => boolean) =>
  Effect.forEach(sortedEntries(installs), ([name, { source, record }]) =>
    Effect.gen(function* () {
      const { kind, address } = source.origin
      const isArchive =
        kind === "http" || kind === "pypi" || (kind === "file" && (yield* statOf(address))?.kind === "file")
      const isListed = members.some((member) => member.name === name && member.requested)
      return {
        name,
        url: shownUrl(source.url),
        asked: source.pin,
        variant: isListed && hasVariants(name) ? source.variantIndex : undefined,
        for: isListed ? undefined : (members.find(({ needs }) => needs.includes(name))?.name ?? ""),
        version: kind === "pypi" ? record.version : undefined,
        commit: kind === "git" ? record.content : undefined,
        sha256: isArchive ? record.content : undefined
      }
    })
  )

const lockedPackages = (home: Home, members: ReadonlyArray<EnvironmentMember>) =>
  Effect.gen(function* () {
    const variants = yield* loadHandles(yield* home.site, "the resolve", handlesOf(members))
    return variants.map(({ package: pkg, index }) => {
      const requirements = variantRequirements(pkg, index)
      return { name: pkg.name, version: pkg.version.text, variant: requirements && variantText(requirements) }
    })
  })

/** Keeps what the lock has, except for `moving` and what the manifest no longer allows. It installs the sources, to learn their dependencies. */
export const writeLock = (home: Home, given: string | undefined, moving: ReadonlyArray<string> | "all") =>
  Effect.gen(function* () {
    const { list, part } = yield* listAt(home, given)
    const file = lockPathFor(part.file)
    const here = yield* circumstancesOf(home, part)
    const before = (yield* readLock(file)).find((section) => isFor(section, here))
    const kept = moving === "all" ? undefined : before
    const names = moving === "all" ? [] : moving.map((name) => name.replace(/^rez:/, ""))
    const pinned = (source: LocatedSource) => {
      const staying = kept?.sources.filter(({ name }) => !names.some((each) => each.toLowerCase() === name))
      const entry = entryFor(source, staying ?? [])
      return Either.right((entry && heldTo(source, entry)) ?? ({ ...source, standing: "fresh" } as const))
    }
    const installed = yield* installChosen(home, list, [], { pinned })
    if (installed.failure) return yield* installed.failure
    const members = yield* resolvedMembers(home, installed.members, { preferred: kept?.packages, moving: names })
    const section: LockSection = {
      ...here,
      solver_extensions: usesExtensions(members) || undefined,
      lines: linesOf(part.sources, part.requests).map(({ text }) => text),
      sources: yield* lockedSources(installed, (name) => list.choices.some(([, second]) => second?.name === name)),
      packages: yield* lockedPackages(home, members)
    }
    const known = [section, before]
      .flatMap((each) => [...(each?.sources ?? []), ...(each?.packages ?? [])])
      .map(({ name }) => name.toLowerCase())
    const unknown = names.filter((name) => !known.includes(name.toLowerCase()))
    if (unknown.length > 0)
      return yield* new Refusal({
        code: "name-not-found",
        problem: `the lock has no ${listed(unknown, "or")}`,
        hint: `it has: ${[...new Set(known)].join(", ")}`
      })
    // Read again, since a lock for other circumstances may have been added meanwhile.
    const saving = Effect.flatMap(readLock(file), (all) =>
      replaceFile(file, writeLockText([...all.filter((each) => !isFor(each, here)), section]))
    )
    yield* withLock(home, file)(withCallersModes(saving))
    const changes = describeLockChanges(before, section)
    yield* say(
      changes.length > 0
        ? `${file}:${changes.map((line) => `\n  ${line}`).join("")}`
        : `${file} has the same versions as before`
    )
  }).pipe(withHomeShared(home))
