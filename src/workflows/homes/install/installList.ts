// Installs a list's sources in the variants that go with its packages, and as its locks say.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { fromPep440 } from "../../../domain/build/wheels.ts"
import { groupBy } from "../../../domain/collections/groupBy.ts"
import type { Refusal, ResolveFailed } from "../../../domain/errors/errors.ts"
import { packageMember } from "../../../domain/home/members.ts"
import {
  asksForPackages,
  type Definitions,
  fetchKey,
  offerOf,
  storedOffer
} from "../../../domain/home/packageMembers.ts"
import type { EnvironmentMember } from "../../../domain/home/records.ts"
import { subsetOf } from "../../../domain/home/subset.ts"
import { pinnedByLocks, withLockedVariants } from "../../../domain/manifest/lockedSources.ts"
import type { Offer } from "../../../domain/manifest/offers.ts"
import type { InvalidSource } from "../../../domain/manifest/source.ts"
import type { LocatedSource, SourceList } from "../../../domain/manifest/sourceList.ts"
import { offersOf, requestFor, variantsIn } from "../../../domain/manifest/variants.ts"
import { textsOf } from "../../../domain/requirement/requirement.ts"
import type { Home, HomeServices } from "../home/home.ts"
import { currentSection } from "../manifest/lockFile.ts"
import { type ResolveError, resolveKeepingVersions } from "../resolve/packageMembers.ts"
import { fetchRemoteMembers } from "../resolve/remotePayloads.ts"
import { solveWithSources } from "../resolve/solveWithSources.ts"
import { type Installed, type InstallFailed, type InstallOptions, installAll } from "./installAll.ts"

/** Where nothing fits, the sources' own choice stands, and the solve that follows the install says why. */
const chooseWithPackages = (home: Home, list: SourceList, names: ReadonlySet<string>, definitions: Definitions) =>
  Effect.gen(function* () {
    if (list.choices.every((variants) => variants.length === 1)) return list.sources
    const own = new Map<unknown, Offer>()
    let needsPackages = list.requests.length > 0
    for (const source of list.choices.flat()) {
      const stored = yield* storedOffer(source, names, definitions)
      needsPackages ||= asksForPackages(stored)
      own.set(source, yield* offerOf(stored, source.name))
    }
    if (!needsPackages) return list.sources
    const offers = offersOf(list.choices, (variant) => own.get(variant) as Offer)
    const request = [...requestFor(offers), ...list.requests.map(({ requirement }) => requirement)]
    return yield* solveWithSources(yield* home.site, offers, request).pipe(
      Effect.map(({ solved }) => variantsIn(solved, list.choices)),
      Effect.catchTag("ResolveFailed", () => Effect.succeed(list.sources))
    )
  })

/** The members that it gives have offers and requests, but no packages yet. */
export const installChosen = (
  home: Home,
  list: SourceList,
  subset: ReadonlyArray<string>,
  options: InstallOptions
): Effect.Effect<Installed, InvalidSource | Refusal | Exclude<ResolveError, ResolveFailed>, HomeServices> =>
  Effect.gen(function* () {
    const names: Set<string> = new Set(list.sources.map(({ name }) => name))
    const definitions: Definitions = new Map()
    let sources = yield* chooseWithPackages(home, list, names, definitions)
    // A package.py is seen only once its source has been fetched, and may call for other variants.
    for (;;) {
      const chosen = yield* subsetOf({ sources, requests: list.requests }, subset)
      const installed = yield* installAll(home, chosen.sources, { ...options, listed: sources })
      const known = definitions.size
      for (const { source, record } of installed.installs.values())
        if (record.definition) definitions.set(fetchKey(source), record.definition)
      const next = definitions.size > known ? yield* chooseWithPackages(home, list, names, definitions) : sources
      if (next.some((source, i) => source !== sources[i])) {
        sources = next
        continue
      }
      for (const name of installed.installs.keys()) names.add(name)
      const members = yield* Effect.forEach(installed.members, (member) => {
        const source = installed.installs.get(member.name)?.source as LocatedSource
        const version = source.origin.kind === "pypi" ? { version: fromPep440(member.version) } : {}
        return Either.map(
          storedOffer(source, names, definitions),
          (offer): EnvironmentMember => ({ ...member, offer: { ...offer, ...version } })
        )
      })
      const requests = [
        ...groupBy(
          chosen.requests.map(({ requirement }) => requirement),
          ({ name }) => name
        )
      ]
      return {
        ...installed,
        members: [
          ...members,
          ...requests.map(([name, each], rank) => ({ ...packageMember(name, textsOf(each)), rank }))
        ]
      }
    }
  })

/** `settle` gives the members of the changed environment with their packages. */
export const installList = (home: Home, list: SourceList, subset: ReadonlyArray<string>, options: InstallOptions) =>
  Effect.gen(function* () {
    const sections = (yield* Effect.forEach(list.manifests, (part) => currentSection(home, part))).filter(
      (section) => section !== undefined
    )
    const held =
      sections.length > 0
        ? yield* withLockedVariants(
            list,
            sections.flatMap(({ sources }) => sources)
          )
        : list
    const installed = yield* installChosen(home, held, subset, { ...options, pinned: pinnedByLocks(sections) })
    const isAsked = installed.members.some(({ requests, offer }) => requests || asksForPackages(offer))
    const settle = (present: ReadonlyArray<EnvironmentMember>, next: ReadonlyArray<EnvironmentMember>) => {
      // What other commands asked for stays at its version. What this one asks for is resolved as it is today.
      const others = present.filter(
        ({ name, requests }) => !isAsked || (requests && !installed.members.some((member) => member.name === name))
      )
      return resolveKeepingVersions(
        home,
        others,
        next,
        sections.flatMap(({ packages }) => packages)
      )
    }
    return { ...installed, settle }
  })

export type InstallError = InstallFailed | InvalidSource | Refusal | ResolveError

export const installAndResolve = (
  home: Home,
  list: SourceList,
  options: InstallOptions
): Effect.Effect<Array<EnvironmentMember>, InstallError, HomeServices> =>
  Effect.gen(function* () {
    const { members, failure, settle } = yield* installList(home, list, [], options)
    return yield* failure ??
      Effect.tap(settle([], members), (all) => fetchRemoteMembers(home, options.onlyInstalled ? [] : all))
  })
