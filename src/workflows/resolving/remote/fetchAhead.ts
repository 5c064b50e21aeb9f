// The solver asks for a few families at a time, so a cold resolve would wait for the server about once a package. This
// follows the requirements of the versions that it is likeliest to choose, and has their shards ready.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { readModule } from "../../../domain/python/module.ts"
import { publishedIn, type ShardLine } from "../../../domain/remote/shard.ts"
import { allows, parseRequirement, type Requirement } from "../../../domain/requirement/requirement.ts"
import { compareVersions, versionOf } from "../../../domain/version/version.ts"
import type { Services } from "../../site/site.ts"
import type { Remote } from "./Remote.ts"

/** Those of the highest version that `wanted` allows, if they can be had without running its definition. */
const likelyRequirements = (shard: ReadonlyArray<ShardLine>, wanted: Requirement): Array<Requirement> => {
  const highest = shard
    .filter(({ version, ignored }) => !ignored && allows(wanted, versionOf(version)))
    .sort((a, b) => compareVersions(versionOf(b.version), versionOf(a.version)))[0]
  const definition = highest && Either.getOrUndefined(publishedIn(highest))?.definition
  const requires = typeof definition === "string" ? readModule(definition)?.requires : undefined
  return Array.isArray(requires)
    ? requires.flatMap((text) => (typeof text === "string" && Either.getOrUndefined(parseRequirement(text))) || [])
    : []
}

/** It stops at shards that are cached, and leaves any failure for the solver to meet. */
export const fetchAhead = (remote: Remote, wanted: ReadonlyArray<Requirement>): Effect.Effect<void, never, Services> =>
  Effect.forEach(
    wanted.filter(({ kind, name }) => kind === "needs" && remote.isUntried(name)),
    (requirement) =>
      Effect.flatMap(remote.tryAhead(requirement.name), (shard) =>
        shard ? fetchAhead(remote, likelyRequirements(shard, requirement)) : Effect.void
      ),
    { concurrency: "unbounded", discard: true }
  )
