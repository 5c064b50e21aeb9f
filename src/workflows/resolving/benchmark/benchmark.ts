import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { type Package, variantUri } from "../../../domain/package/package.ts"
import { parseRequirements, textsOf } from "../../../domain/requirement/requirement.ts"
import { describeMismatch } from "../../../domain/schema/mismatch.ts"
import { decodeJson, Schema } from "../../../domain/schema/schema.ts"
import { type Outcome, solve } from "../../../domain/solver/solve.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { preciseSeconds } from "../../site/machine/clock.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder, readText } from "../../support/files/files.ts"
import { replaceFile } from "../../support/files/replace.ts"
import { resolveInputs } from "../resolve/inputs.ts"
import { Resolver } from "../resolve/Resolver.ts"

export interface BenchmarkOptions {
  readonly paths: ReadonlyArray<string> | undefined
  readonly requests: string
  readonly out: string
}

const readRequests = (path: string) =>
  Effect.gen(function* () {
    const file = yield* fromWorkingFolder(path)
    return yield* Either.mapLeft(
      decodeJson(Schema.Array(Schema.Array(Schema.String)), yield* readText(file)),
      (mismatch) =>
        new InvalidFile({
          file,
          problem: describeMismatch(mismatch),
          hint: 'write a list of requests, like [["maya", "tools-2"]]'
        })
    )
  })

const describeOutcome = (resolver: Resolver, outcome: Outcome) =>
  Effect.gen(function* () {
    if (outcome._tag === "Unreadable") return { status: "error", error: outcome.fault.message }
    if (outcome._tag !== "Solved") return { status: "failed" }
    const packages = (yield* resolver.repositories.load(outcome.packages)) as Array<Package>
    return {
      status: "success",
      resolved_packages: packages.map((pkg, i) =>
        variantUri({ package: pkg, index: outcome.packages[i]?.variant ?? null }).slice(
          joinPath(pkg.location, "").length
        )
      ),
      resolved_ephemerals: textsOf(outcome.ephemerals)
    }
  })

const openLoaded = (site: Site, paths: BenchmarkOptions["paths"]) =>
  Effect.gen(function* () {
    const resolver = yield* Resolver.open(site, yield* resolveInputs(site, { request: [], paths, noImplicit: true }))
    const { catalog, repositories } = resolver
    yield* resolver.run(catalog.readWhole(repositories.familyNames().map((name) => catalog.family(name))))
    return resolver
  })

/** Loads every package, then times each request and writes `resolves.json`. Gives what it wrote. */
export const benchmark = (site: Site, options: BenchmarkOptions) =>
  Effect.gen(function* () {
    const requests = yield* readRequests(options.requests)
    const out = yield* fromWorkingFolder(options.out)
    yield* (yield* Fs).makeFolder(out)
    const shared = yield* openLoaded(site, options.paths)
    const results = yield* Effect.forEach(requests, (request) =>
      Effect.gen(function* () {
        const started = yield* preciseSeconds
        const parsed = parseRequirements(request)
        if (Either.isLeft(parsed)) return { request, status: "error", error: parsed.left.message, resolve_time: 0 }
        const resolver = shared.varied({ request: parsed.right })
        const outcome = yield* resolver.run(solve(resolver.catalog, parsed.right))
        const resolve_time = (yield* preciseSeconds) - started
        return { request, ...(yield* describeOutcome(resolver, outcome)), resolve_time }
      })
    )
    yield* replaceFile(joinPath(out, "resolves.json"), `${JSON.stringify(results, null, 2)}\n`)
    return results
  })
