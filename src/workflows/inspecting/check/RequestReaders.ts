import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import type { Package } from "../../../domain/package/package.ts"
import { isSpecial } from "../../../domain/python/value.ts"
import { parseRequirement, type Requirement } from "../../../domain/requirement/requirement.ts"
import type { Wanted } from "../../../domain/solver/questions.ts"
import { isSameRelease } from "../../../domain/solver/sameAnswers.ts"
import { versionOf } from "../../../domain/version/version.ts"
import type { Resolver } from "../../resolving/resolve/Resolver.ts"

const MOST_COMPANIONS = 8

/** Late code may reach the request through anything that it calls. */
const readsRequest = ({ attributes: { requires } }: Package): boolean => isSpecial(requires, "code")

const codeOf = ({ definition: { text } }: Package): string =>
  /^def +requires\b.*?(?=^[^\s#]|$(?!.))/ms.exec(text)?.[0] ?? ""

/** The packages read so far whose `@late` requires may depend on the request, so that one catalog cannot serve all. */
export class RequestReaders {
  private readonly byName = new Map<string, Array<Package>>()
  private seen = 0

  constructor(private readonly resolver: Resolver) {}

  /** Those of these families. */
  among(names: () => ReadonlyArray<string>) {
    return Effect.gen(this, function* () {
      const { computed, repositories } = this.resolver
      if (computed.size > this.seen) {
        const added = [...computed.values()].slice(this.seen)
        this.seen = computed.size
        for (const pkg of yield* repositories.load(added.map(([name, text]) => ({ name, version: versionOf(text) }))))
          if (pkg && !(pkg instanceof InvalidFile) && readsRequest(pkg))
            this.byName.set(pkg.name, [...(this.byName.get(pkg.name) ?? []), pkg])
      }
      return this.byName.size === 0 ? [] : [...new Set(names())].flatMap((name) => this.byName.get(name) ?? [])
    })
  }

  /** Whether they require the same under `request` as they do in the shared catalog. */
  areUnmoved(packages: ReadonlyArray<Wanted>, request: ReadonlyArray<Requirement>) {
    const { resolver } = this
    return Effect.zipWith(
      resolver.releasesOf(packages),
      resolver.varied({ request }).releasesOf(packages),
      (before, after) => before.every((release, i) => isSameRelease(release, after[i]))
    )
  }

  /** What their code names, and so may look for in a request. */
  companionsOf(packages: ReadonlyArray<Package>): Array<Requirement> {
    const families = new Set(this.resolver.repositories.familyNames())
    const words = packages.flatMap((pkg) =>
      Array.from(codeOf(pkg).matchAll(/(?:["']|\brequest\.(?!get))([\w.]+)/g), ([, word = ""]) => word)
    )
    return [...new Set(words)]
      .filter((word) => families.has(word) || /^\.\w/.test(word))
      .map(parseRequirement)
      .flatMap((parsed) => (parsed._tag === "Right" ? [parsed.right] : []))
      .slice(0, MOST_COMPANIONS)
  }
}
