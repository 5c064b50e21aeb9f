import * as Effect from "effect/Effect"
import type { JournalRecord } from "../../../domain/journal/record.ts"
import { definitionPathsIn } from "../../../domain/package/layout.ts"
import { lockOfJournal, looksInstalled, pathsBelow } from "../../../domain/package/ownership.ts"
import { baseOf, type PackagePlace, rootOf } from "../../../domain/package/place.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { hashOf } from "../../../domain/text/hash.ts"
import { absolutePath, baseName, joinPath } from "../../../domain/text/path.ts"
import { warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { exists, linkTargetOf, readTextIfThere, realPathOf } from "../../support/files/files.ts"
import { closeJournal, inJournal, readJournal, recoverFolder } from "../../support/files/journal.ts"
import { holderFor, holding } from "../../support/locks/holding.ts"
import { familyEntriesOf, journalsOf, subpathsOf, subpathsUnderWay } from "./neighbours.ts"
import { installedIn } from "./packagePlace.ts"

type About = JournalRecord["about"]

const definitionIn = (site: Site, place: PackagePlace) =>
  Effect.gen(function* () {
    for (const file of definitionPathsIn(site.settings, baseOf(place))) {
      const text = yield* readTextIfThere(file)
      if (text !== undefined) return { file, text }
    }
    return undefined
  })

/** What a journal must say for its change to be undone. `subpaths` are those of the installed variants. */
export const describeChange = (
  site: Site,
  place: PackagePlace,
  { subpath, subpaths, followsLink }: { subpath: string; subpaths: ReadonlyArray<string>; followsLink: boolean }
) =>
  Effect.map(
    definitionIn(site, place),
    (definition): About => ({
      subpath,
      variants: subpaths.map((each) => `${each}\n`).join(""),
      definition: hashOf(definition?.text ?? ""),
      ...(followsLink && { link: "followed" })
    })
  )

const subpathsBefore = ({ variants = "" }: About): Array<string> => variants.split("\n").slice(0, -1)

/** The definition, if another command has installed a new one since. What a build merely copied there is none. */
const newerDefinition = (site: Site, place: PackagePlace, about: About) =>
  Effect.gen(function* () {
    const found = yield* definitionIn(site, place)
    if (!found || !looksInstalled(found.text) || hashOf(found.text) === about.definition) return undefined
    if ((yield* linkTargetOf(found.file)) !== undefined) return undefined
    return { name: baseName(found.file), subpaths: yield* subpathsOf(yield* installedIn(site, place)) }
  })

const othersIn = (site: Site, place: PackagePlace, about: About) =>
  Effect.gen(function* () {
    const newer = yield* newerDefinition(site, place, about)
    const all = [
      ...(newer ? [newer.name, ...newer.subpaths] : subpathsBefore(about)),
      ...(yield* subpathsUnderWay(place)),
      ...(yield* familyEntriesOf(site, place))
    ]
    const subpath = about.subpath ?? ""
    // A variant that the build removed comes back with the rest.
    return yield* Effect.filter(pathsBelow(subpath, all), (path) => exists(joinPath(rootOf(place, subpath), path)))
  })

export const changeableOf = (site: Site, place: PackagePlace, journal: string, about: About) =>
  Effect.gen(function* () {
    const root = absolutePath(baseOf(place), about.subpath ?? "")
    return { folder: about.link ? yield* realPathOf(root) : root, journal, about, others: othersIn(site, place, about) }
  })

/** rez knows nothing of journals, and what it has installed there since must not be undone. */
const isSuperseded = (site: Site, place: PackagePlace, journal: string, about: About) =>
  Effect.gen(function* () {
    const subpath = about.subpath ?? ""
    if (!(yield* newerDefinition(site, place, about))?.subpaths.includes(subpath)) return false
    if (!subpathsBefore(about).includes(subpath)) return true
    const built = yield* readTextIfThere(joinPath(rootOf(place, subpath), "build.rxt"))
    const before = yield* readTextIfThere(joinPath(inJournal(journal, "old"), "build.rxt"))
    return built !== undefined && built !== before && !built.includes('"reeve_version"')
  })

/** The caller holds the journal's lock. Gives whether there was something to undo. */
export const recoverJournal = (site: Site, place: PackagePlace, journal: string) =>
  Effect.gen(function* () {
    const about = (yield* readJournal(journal))?.about
    if (!about || (yield* isSuperseded(site, place, journal, about)))
      return yield* Effect.as(closeJournal(journal), false)
    const changeable = yield* changeableOf(site, place, journal, about)
    const wasUndone = yield* recoverFolder(changeable)
    if (wasUndone) yield* warn(site.settings, `an unfinished change to ${changeable.folder} has been undone`)
    return wasUndone
  })

export const holdingJournal =
  (place: PackagePlace, journal: string) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    Effect.flatMap(holderFor("install"), (holder) =>
      holding({ path: lockOfJournal(journal), what: qualifiedName(place.name, place.version), holder })(work)
    )

/** Waits for those who are changing the package, and undoes what dead ones left. */
export const settle = (site: Site, place: PackagePlace) =>
  Effect.flatMap(journalsOf(place), (journals) =>
    Effect.forEach(journals, (journal) => holdingJournal(place, journal)(recoverJournal(site, place, journal)))
  )

/** Undoes what dead commands left, and lets live ones go on. Gives whether there was something to undo. */
export const undoAbandoned = (site: Site, place: PackagePlace) =>
  Effect.gen(function* () {
    const holder = yield* holderFor("repair")
    const undone = yield* Effect.forEach(yield* journalsOf(place), (journal) =>
      recoverJournal(site, place, journal).pipe(
        holding({ path: lockOfJournal(journal), what: place.name, holder, seconds: 0, quietly: true }),
        Effect.catchIf(
          ({ code }) => code === "busy",
          () => Effect.succeed(false)
        )
      )
    )
    return undone.includes(true)
  })
