// Installs a list's sources in the variants that go with its packages, and as its locks say.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { fromPep440 } from "../../../domain/build/wheels.ts"
import { groupBy } from "../../../domain/collections/groupBy.ts"
import { packageMember } from "../../../domain/home/members.ts"
import type { EnvironmentMember, StoredOffer } from "../../../domain/home/records.ts"
import { outsideDemands } from "../../../domain/manifest/demands.ts"
import type { LockSection } from "../../../domain/manifest/lockFile.ts"
import type { Offer } from "../../../domain/manifest/offers.ts"
import { chooseVariants, offeredVersion, offersOf, requestFor, variantsIn } from "../../../domain/manifest/variants.ts"
import { textsOf } from "../../../domain/requirement/requirement.ts"
import { originKey } from "../../../domain/source/origin.ts"
import type { Home, Work } from "../home/home.ts"
import { currentSection, pinnedByLocks } from "../manifest/lockFile.ts"
import { type LocatedSource, type SourceList, subsetOf } from "../manifest/sourceList.ts"
import { asksForPackages, offerOf, resolveKeepingVersions } from "../resolve/packageMembers.ts"
import { solveWithSources } from "../resolve/solveWithSources.ts"
import { type Installed, type InstallOptions, installAll } from "./installAll.ts"

/** What the package.py of each fetched source has turned out to require, by what was fetched. */
type Definitions = Map<string, StoredOffer>

const fetchKey = ({ origin, pin }: LocatedSource): string => `${originKey(origin)} ${pin}`

const storedOffer = (source: LocatedSource, names: ReadonlySet<string>, definitions: Definitions) =>
  Either.map(outsideDemands(source, names), (demands): StoredOffer => {
    const { version = "", requires = [], variants = [] } = definitions.get(fetchKey(source)) ?? {}
    return { version: offeredVersion(source) || version, requires: [...textsOf(demands), ...requires], variants }
  })

/** Where nothing fits, the sources' own choice stands, and the solve that follows the install says why. */
const chooseWithPackages = (
  home: Home,
  list: SourceList,
  names: ReadonlySet<string>,
  definitions: Definitions
): Work<ReadonlyArray<LocatedSource>> =>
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
): Work<Installed> =>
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

/** Leaves each locked source only the variant that it was locked in. */
const withLockedVariants = (list: SourceList, entries: LockSection["sources"]): Work<SourceList> =>
  Effect.gen(function* () {
    const choices = list.choices.map((variants) => {
      const locked = variants[entries.find(({ name }) => name === variants[0]?.name)?.variant ?? -1]
      return locked ? [locked] : variants
    })
    return { ...list, choices, sources: yield* chooseVariants(choices) }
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

export const installAndResolve = (
  home: Home,
  list: SourceList,
  options: InstallOptions
): Work<Array<EnvironmentMember>> =>
  Effect.flatMap(installList(home, list, [], options), ({ members, failure, settle }) => failure ?? settle([], members))
