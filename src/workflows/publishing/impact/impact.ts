// What would happen if packages were added or removed. It writes to no repository, and is in this wing because it
// reads a source as a release does.

import * as Effect from "effect/Effect"
import type { EnvironmentImpact, Impact } from "../../../domain/query/impact.ts"
import { type ListedRequest, parseRequestsFile } from "../../../domain/query/requestsFile.ts"
import { makeRequirement, qualifiedName } from "../../../domain/requirement/requirement.ts"
import { compareText } from "../../../domain/text/words.ts"
import { ANY } from "../../../domain/version/range.ts"
import { placesToRemove } from "../../inspecting/impact/removals.ts"
import { findContexts, impactOnContexts } from "../../inspecting/impact/savedContexts.ts"
import { Trials, type Tried } from "../../inspecting/impact/Trials.ts"
import { sortedVersions } from "../../inspecting/packages/packages.ts"
import { resolveInputs } from "../../resolving/resolve/inputs.ts"
import { warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { inputPath, readText } from "../../support/files/files.ts"
import { type SurveyLine, withSurveyLine } from "../../support/terminal/surveyLine.ts"
import { additionsOf } from "./additions.ts"

export interface ImpactOptions {
  /** Source folders and repositories. */
  readonly add?: ReadonlyArray<string> | undefined
  /** Requests, whose every match goes, and folders of single packages. */
  readonly remove?: ReadonlyArray<string> | undefined
  /** A file with a request on each line. */
  readonly requests?: string | undefined
  /** Saved contexts, suites, and folders to search for them. */
  readonly contexts?: ReadonlyArray<string> | undefined
  /** In place of `packages_path`. */
  readonly paths?: ReadonlyArray<string> | undefined
  readonly noLocal?: boolean
  readonly noImplicit?: boolean
  readonly noFilters?: boolean
  readonly exclude?: ReadonlyArray<string>
  readonly include?: ReadonlyArray<string>
}

type Asked = Omit<ListedRequest, "line">

const FAMILIES_EXPLAINED = 3

/** Those with a package before or after the change, and those that cannot be listed. */
const eachFamily = ({ before, after }: Trials) =>
  Effect.gen(function* () {
    const names = after.repositories.familyNames().sort(compareText)
    const listings = yield* before.repositories.list(names)
    const versions = yield* sortedVersions(before.repositories, names)
    const empty = names.filter((_, i) => listings[i]?._tag === "Right" && versions[i]?.length === 0)
    const later = yield* sortedVersions(after.repositories, empty)
    const litter = new Set(empty.filter((_, i) => later[i]?.length === 0))
    return names
      .filter((name) => !litter.has(name))
      .map((name): Asked => ({ words: [name], request: [makeRequirement(name, "needs", ANY)] }))
  })

/** The smallest resolves are the nearest to the cause. */
const fewToExplain = (all: ReadonlyArray<Tried>): Array<Tried> =>
  (["broken", "failing"] as const).flatMap((kind) =>
    all
      .filter(({ outcome, isAffected }) => outcome === kind && isAffected)
      .sort((a, b) => a.size - b.size)
      .slice(0, FAMILIES_EXPLAINED)
  )

const impactOnRequests = (
  trials: Trials,
  listed: ReadonlyArray<Asked> | undefined,
  onlyRemoves: boolean,
  show: SurveyLine["show"]
) =>
  Effect.gen(function* () {
    const asked = listed ?? (yield* eachFamily(trials))
    const all: Array<Tried> = []
    for (const { request } of asked) {
      all.push(yield* trials.compare(request))
      yield* show("resolving", all.length, asked.length)
    }
    const explained = new Set(
      listed ? all.filter(({ outcome }) => outcome === "broken" || outcome === "failing") : fewToExplain(all)
    )
    const environments: Array<EnvironmentImpact> = []
    for (const [i, { words, request }] of asked.entries()) {
      const tried = all[i] as Tried
      // A removal is not to blame for what fails already. Of an addition, one wants to know why it does not help.
      const when = onlyRemoves && tried.outcome === "failing" ? "before" : "after"
      const why = explained.has(tried) ? yield* trials.whyNot(request, when) : null
      if (why !== null) yield* show("explaining", i + 1, asked.length)
      environments.push({ request: words, file: null, outcome: tried.outcome, changes: tried.changes, why })
    }
    return environments
  })

const survey = (site: Site, options: ImpactOptions, show: SurveyLine["show"]) =>
  Effect.gen(function* () {
    const { add = [], remove = [], requests, contexts: places = [] } = options
    const inputs = yield* resolveInputs(site, { ...options, request: [] })
    const file = requests === undefined ? undefined : yield* inputPath(requests)
    const listed = file === undefined ? undefined : yield* parseRequestsFile(file, yield* readText(file))
    if (listed?.length === 0) yield* warn(site.settings, `${file} has no requests, so it checks nothing`)
    const { contexts, unreadable } = yield* findContexts(site, places, show)
    const removed = yield* placesToRemove(site, remove, inputs.paths, contexts)
    const additions = yield* additionsOf(site, add, { paths: inputs.paths, removed })
    const isEachFamily = !listed && places.length === 0
    const solving = Effect.gen(function* () {
      const memory = Object.assign({}, site.memory, ...additions.map((each) => each.memory))
      const inFront = { paths: additions.flatMap(({ paths }) => paths), names: additions.flatMap(({ names }) => names) }
      const trials = yield* Trials.open({ ...site, memory }, inputs, { edits: removed, inFront })
      yield* trials.before.repositories.warnOfMissingPaths
      return yield* impactOnRequests(trials, listed, additions.length === 0, show)
    })
    const impact: Impact = {
      added: additions.map(({ title }) => title),
      removed: [...new Set(removed.map(({ name, version }) => qualifiedName(name, version)))],
      notes: additions.flatMap(({ notes }) => notes),
      eachFamily: isEachFamily,
      environments: [
        ...(listed || isEachFamily ? yield* Effect.scoped(solving) : []),
        ...impactOnContexts(contexts, removed)
      ],
      unreadable
    }
    return impact
  })

export const findImpact = (site: Site, options: ImpactOptions) =>
  withSurveyLine(site.settings, ({ show }) => survey(site, options, show))
