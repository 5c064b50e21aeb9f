// Compares one family's sources with what is published, and sends the archives that the difference needs.
import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { keyOf, type ObjectRef } from "../../../domain/remote/layout.ts"
import { byVersion, type Change, outcomeOf } from "../../../domain/remote/merge.ts"
import { ID_LENGTH, identityOf, partsOfOwn, type ShardLine, writeShard } from "../../../domain/remote/shard.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { type Version, versionOf } from "../../../domain/version/version.ts"
import { warn } from "../../site/messages.ts"
import type { Work } from "./Destination.ts"
import { describeCombined, describeInstalled, isOnlyDefinitionOf, nameOf } from "./describe.ts"
import type { Run } from "./Run.ts"
import type { Holding, Installed } from "./sources.ts"
import { surveyOf } from "./survey.ts"

const VERSIONS_AT_ONCE = 4

export interface Family {
  readonly name: string
  readonly holdings: ReadonlyArray<Holding>
  readonly shard: ObjectRef | undefined
  readonly isWanted: (version: Version) => boolean
}

export interface FamilyPlan {
  readonly name: string
  readonly changes: ReadonlyArray<Change>
  /** The wanted versions that the sources have. */
  readonly found: ReadonlyArray<Version>
  /** The wanted versions that are published, and that the sources lack. */
  readonly lacking: ReadonlyArray<ShardLine>
}

type Candidate = Installed | { readonly version: Version; readonly ignored: false; readonly json: string }

const lineOf = ({ catalog }: Run, name: string, { version, ignored }: Candidate, json: string): ShardLine => ({
  version: version.text,
  id: catalog.codec.digest(identityOf(name, version.text, json)).slice(0, ID_LENGTH),
  ignored,
  json
})

/** As in a resolve, a version comes from the first path where it is visible. */
const choose = (run: Run, { name, holdings, isWanted }: Family) =>
  Effect.gen(function* () {
    const candidates: Array<Candidate> = []
    const unfinished: Array<Version> = []
    for (const holding of holdings) {
      if ("installed" in holding) {
        candidates.push(...holding.installed)
        unfinished.push(...holding.unfinished)
        continue
      }
      const { json, packages } = yield* describeCombined(run, name, holding.location, holding.combinedFile)
      candidates.push(...packages.map(({ version }) => ({ version, ignored: false as const, json })))
    }
    const chosen = new Map<string, Candidate>()
    for (const candidate of candidates.filter(({ version }) => isWanted(version))) {
      const earlier = chosen.get(candidate.version.key)
      if (!earlier || (earlier.ignored && !candidate.ignored)) chosen.set(candidate.version.key, candidate)
    }
    const bare = unfinished.filter((version) => isWanted(version) && !chosen.has(version.key))
    return { chosen: [...chosen.values()], bare: [...new Set(bare)] }
  })

const leaveOut = ({ site }: Run, name: string, version: Version) =>
  warn(site.settings, `${qualifiedName(name, version)} is left out, since an install of it has not ended`)

/** Its line as far as that is known without reading it. */
const glanceAt = (run: Run, name: string, candidate: Candidate) =>
  Effect.gen(function* () {
    if ("json" in candidate) return { candidate, line: lineOf(run, name, candidate, candidate.json) }
    const known = run.stamps.of(nameOf(candidate))
    if (candidate.isUnderWay || known.size === 0) return { candidate, line: undefined }
    const json = known.get((yield* surveyOf(run.site, run.catalog.codec, candidate)).stamp)
    return { candidate, line: json === undefined ? undefined : lineOf(run, name, candidate, json) }
  })

/** The line to publish, whose archives the destination then has. Undefined for a version that is left out. */
const settle = (run: Run, name: string, candidate: Candidate, known: ShardLine | undefined, published?: ShardLine) =>
  Effect.gen(function* () {
    if ("json" in candidate) return known
    if (known && known.id === published?.id && (yield* Effect.every(partsOfOwn(known), (part) => run.sender.has(part))))
      return known
    const survey = candidate.isUnderWay ? undefined : yield* surveyOf(run.site, run.catalog.codec, candidate)
    // A hidden version may have been published with a broken definition.
    if (survey && published && !published.ignored && (yield* isOnlyDefinitionOf(run, candidate, survey, published)))
      return lineOf(run, name, candidate, published.json)
    const description = survey && (yield* describeInstalled(run, candidate, survey, published !== undefined))
    if (!description) return yield* Effect.as(leaveOut(run, name, candidate.version), undefined)
    const line = lineOf(run, name, candidate, description.json)
    if (line.id !== published?.id) for (const text of yield* description.warnings) yield* warn(run.site.settings, text)
    return line
  })

export const planFamily = (run: Run, family: Family): Work<FamilyPlan> =>
  Effect.gen(function* () {
    const { catalog, sender } = run
    const { name, shard, isWanted } = family
    const choice = yield* choose(run, family)
    for (const version of choice.bare) yield* leaveOut(run, name, version)

    const isShardOf = (lines: ReadonlyArray<ShardLine>) => catalog.refOf(writeShard(lines)).hash === shard?.hash
    const glances = yield* Effect.forEach(choice.chosen, (candidate) => glanceAt(run, name, candidate))
    const known = glances.flatMap(({ line }) => line ?? [])
    const needsNoReading = shard && isShardOf(known) && (yield* sender.inventory(keyOf("shards", shard)))
    const read = needsNoReading
      ? known
      : yield* Effect.catchTag(catalog.linesOf(name, shard), "InvalidFile", (damage) => Effect.succeed(damage))
    const published = byVersion(read instanceof InvalidFile ? [] : read)
    const settled = yield* Effect.forEach(
      glances,
      ({ candidate, line }) => settle(run, name, candidate, line, published.get(candidate.version.key)),
      { concurrency: needsNoReading ? 1 : VERSIONS_AT_ONCE }
    )
    const lines = settled.filter((line) => line !== undefined)
    const found = [...choice.chosen.map(({ version }) => version), ...choice.bare]

    if (read instanceof InvalidFile) {
      // Only the very same shard can be sure to lose no version.
      if (!isShardOf(lines)) return yield* read
      yield* catalog.put("shards", writeShard(lines))
      yield* warn(run.site.settings, `${read.problem}, and has been written again`)
      return { name, changes: [], found, lacking: [] }
    }
    const changes = lines.flatMap((line) => {
      const outcome = outcomeOf(line, published.get(versionOf(line.version).key))
      return outcome ? { name, outcome, line } : []
    })
    for (const { key } of found) published.delete(key)
    return {
      name,
      changes,
      found,
      lacking: [...published.values()].filter((line) => isWanted(versionOf(line.version)))
    }
  })
