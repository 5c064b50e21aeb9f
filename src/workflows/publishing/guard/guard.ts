// Refuses a change to a repository that would break one of the requests in `release_guard_requests`.
import * as Effect from "effect/Effect"
import { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { packageInMemory } from "../../../domain/package/inMemory.ts"
import { MEMORY, type Package } from "../../../domain/package/package.ts"
import { markerOf, type PackagePlace } from "../../../domain/package/place.ts"
import type { Portable } from "../../../domain/package/portable.ts"
import type { EnvironmentImpact } from "../../../domain/query/impact.ts"
import { describeEnvironments } from "../../../domain/query/impactText.ts"
import { type ListedRequest, parseRequestsFile } from "../../../domain/query/requestsFile.ts"
import { counted, listed } from "../../../domain/text/words.ts"
import { placesOfFamily } from "../../inspecting/impact/removals.ts"
import { type Edit, inItsFolder } from "../../inspecting/impact/suppose.ts"
import { Trials } from "../../inspecting/impact/Trials.ts"
import { resolveInputs, searchPath } from "../../resolving/resolve/inputs.ts"
import { currentSeconds } from "../../site/machine/clock.ts"
import { warn } from "../../site/messages.ts"
import type { Services, Site } from "../../site/site.ts"
import { exists, readText, userPath } from "../../support/files/files.ts"
import { withSurveyLine } from "../../support/terminal/surveyLine.ts"
import { asReleased } from "./asReleased.ts"

const OVERRIDE = "give --no-guard to go on anyway"
const MOST_EXPLAINED = 5

const guardedRequests = (file: string) =>
  Effect.mapError(
    Effect.flatMap(readText(file), (text) => parseRequestsFile(file, text)),
    (error) =>
      new InvalidFile({
        file,
        line: error._tag === "InvalidFile" ? error.line : undefined,
        problem: error._tag === "InvalidFile" ? error.problem : error.reason,
        hint: `${error.hint}. The setting release_guard_requests names this file; ${OVERRIDE}`
      })
  )

/** Gives the requests that break, and those that had no resolve before. */
const judge = (site: Site, requests: ReadonlyArray<ListedRequest>, edits: ReadonlyArray<Edit>, noLocal: boolean) =>
  withSurveyLine(site.settings, ({ show }) =>
    Effect.gen(function* () {
      const trials = yield* Trials.open(site, yield* resolveInputs(site, { request: [], noLocal }), { edits })
      const broken = new Map<ListedRequest, EnvironmentImpact>()
      const failing: Array<ListedRequest> = []
      for (const [i, each] of requests.entries()) {
        yield* show("checking the guarded requests", i + 1, requests.length)
        const { outcome } = yield* trials.compare(each.request)
        if (outcome === "failing") failing.push(each)
        if (outcome !== "broken") continue
        const why = broken.size < MOST_EXPLAINED ? yield* trials.whyNot(each.request) : null
        broken.set(each, { request: each.words, file: null, outcome, changes: [], why })
      }
      return { broken, failing }
    }).pipe(Effect.scoped)
  )

/**
 * Others do not have this user's local repository, so it is left out. It counts too where the change is in it, and for
 * a request that has no resolve without it.
 */
const verdictOn = (site: Site, requests: ReadonlyArray<ListedRequest>, edits: ReadonlyArray<Edit>) =>
  Effect.gen(function* () {
    const shared = yield* judge(site, requests, edits, true)
    const hasLocal = (yield* searchPath(site, { noLocal: true })).length < site.settings.packages_path.length
    const again = edits.some(({ location }) => location === site.localRepository) ? requests : shared.failing
    if (!hasLocal || again.length === 0) return shared
    const own = yield* judge(site, again, edits, false)
    return {
      broken: new Map([...own.broken, ...shared.broken]),
      failing: own.failing.filter((each) => shared.failing.includes(each))
    }
  })

/** `editing` runs only if the site has a guard. */
const guard = <E>(site: Site, editing: Effect.Effect<ReadonlyArray<Edit>, E, Services>) =>
  Effect.gen(function* () {
    const named = site.settings.release_guard_requests
    if (!named) return
    const file = yield* userPath(named)
    const requests = yield* guardedRequests(file)
    if (requests.length === 0) return yield* warn(site.settings, `${file} has no requests, so it guards nothing`)
    const edits = yield* editing
    if (edits.length === 0) return
    const { broken, failing } = yield* verdictOn(site, requests, edits)
    const lines = failing.map(({ line }) => String(line))
    if (lines.length > 0)
      yield* warn(
        site.settings,
        `${file}: what fails already is not guarded (${lines.length > 1 ? "lines" : "line"} ${listed(lines)})`
      )
    if (broken.size === 0) return
    return yield* new Refusal({
      code: "would-break-requests",
      problem: [
        `this would break ${counted(broken.size, "request")} of ${file}`,
        ...describeEnvironments([...broken.values()])
      ].join("\n"),
      hint: `nothing was changed; ${OVERRIDE}`
    })
  })

export const guardRemoval = (site: Site, places: ReadonlyArray<PackagePlace>) => guard(site, Effect.succeed(places))

export const guardFamilyRemoval = (site: Site, family: PackagePlace) =>
  guard(
    site,
    Effect.map(placesOfFamily(site, family.location, family.name), (places) => [family, ...places])
  )

export const guardHiding = (site: Site, place: PackagePlace, hidden: boolean) =>
  guard(
    site,
    Effect.map(exists(markerOf(place, "ignore")), (isHidden) =>
      isHidden === hidden || place.version.text === ""
        ? []
        : [{ ...place, holds: hidden ? undefined : inItsFolder(place) }]
    )
  )

export const guardMove = (site: Site, pkg: Package, location: string, keepTimestamp: boolean) =>
  guard(
    site,
    Effect.map(currentSeconds, (timestamp) => {
      const { name, version } = pkg
      const holds = keepTimestamp ? pkg : { ...pkg, attributes: { ...pkg.attributes, timestamp } }
      return [
        { location: pkg.location, name, version },
        { location, name, version, holds }
      ]
    })
  )

export const guardRelease = (site: Site, place: PackagePlace, source: Portable, variants: ReadonlyArray<string>) =>
  guard(
    site,
    Effect.gen(function* () {
      const released = yield* asReleased(site, place, source, variants)
      // A version that is hidden ahead of its release meets the guard when it is shown.
      if (!released || (yield* exists(markerOf(place, "ignore")))) return []
      return [{ ...place, holds: packageInMemory(MEMORY + place.location, place.name, place.version, released) }]
    })
  )
