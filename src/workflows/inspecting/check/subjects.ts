// Which variants a check is about.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Subject } from "../../../domain/check/Judge.ts"
import { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { didYouMean } from "../../../domain/explain/describe.ts"
import { variantIndexes, variantsOf } from "../../../domain/package/package.ts"
import { parsePattern } from "../../../domain/query/pattern.ts"
import type { Family, ListedVersion } from "../../../domain/solver/family.ts"
import { nearestNames } from "../../../domain/text/nearest.ts"
import { compareText, quoted } from "../../../domain/text/words.ts"
import { contains } from "../../../domain/version/range.ts"
import { NO_VERSION } from "../../../domain/version/version.ts"
import type { Repositories } from "../../resolving/repository/Repositories.ts"
import type { Resolver } from "../../resolving/resolve/Resolver.ts"

const FAMILIES_AT_ONCE = 64

export const nothingMatches = (repositories: Repositories, pattern: string | undefined): Refusal => {
  const similar = pattern ? nearestNames(pattern, repositories.familyNames()).filter((name) => name !== pattern) : []
  return new Refusal({
    code: "no-match",
    problem: pattern ? `no package matches ${quoted(pattern)}${didYouMean(similar)}` : "there are no packages to check",
    hint: repositories.missingPaths ?? "reeve search lists the packages; those that a filter hides are not checked"
  })
}

/** A `@late` requires may have failed for want of a request, and its package still has variants. */
const indexesOf = ({ repositories }: Resolver, { name }: Family, { state, candidates, version }: ListedVersion) =>
  state === "usable"
    ? Effect.succeed(candidates.map(({ variant }) => variant))
    : Effect.map(repositories.load([{ name, version }]), ([pkg]) =>
        variantIndexes(!pkg || pkg instanceof InvalidFile ? 0 : Either.getOrElse(variantsOf(pkg), () => []).length)
      )

/** By name, then lowest version first. A family that cannot be listed is one subject with no version. */
export const readSubjects = (
  resolver: Resolver,
  { pattern, all }: { readonly pattern?: string | undefined; readonly all?: boolean | undefined },
  onRead: (done: number, total: number) => Effect.Effect<void>
) =>
  Effect.gen(function* () {
    const { catalog, repositories } = resolver
    const { names, range } = yield* parsePattern(pattern || "*")
    const families = repositories
      .familyNames()
      .filter((name) => names.test(name))
      .sort(compareText)
      .map((name) => catalog.family(name))
    for (let done = 0; done < families.length; done += FAMILIES_AT_ONCE) {
      yield* onRead(done, families.length)
      yield* resolver.run(catalog.readWhole(families.slice(done, done + FAMILIES_AT_ONCE)))
    }
    const subjects: Array<Subject> = []
    for (const family of families) {
      const { name } = family
      if (family.listingFault) subjects.push({ name, version: NO_VERSION, variant: null })
      const entries = family.entries.filter(
        ({ state, version }) => (state === "usable" || state === "broken") && contains(range, version)
      )
      for (const entry of all ? entries.reverse() : entries.slice(0, 1))
        for (const variant of yield* indexesOf(resolver, family, entry))
          subjects.push({ name, version: entry.version, variant })
    }
    return subjects.length > 0 ? subjects : yield* nothingMatches(repositories, pattern)
  })
