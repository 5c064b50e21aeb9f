import * as Either from "effect/Either"
import { originKey, shownOrigin } from "../source/origin.ts"
import { hasFlag, InvalidSource, type ManifestSource, placeText } from "./source.ts"

export interface Distinct {
  readonly sources: ReadonlyArray<ManifestSource>
  /** Each line that yields to an earlier one, with that one. */
  readonly overridden: ReadonlyArray<readonly [loser: ManifestSource, winner: ManifestSource]>
}

/** One file may override another's line, if both give the name outright or have one URL. Anything else is a slip. */
export const distinctSources = (sources: ReadonlyArray<ManifestSource>): Either.Either<Distinct, InvalidSource> => {
  const byName = new Map<string, ManifestSource>()
  const overridden: Array<[ManifestSource, ManifestSource]> = []
  for (const source of sources) {
    const first = byName.get(source.name)
    if (!first) {
      byName.set(source.name, source)
      continue
    }
    const isMeant =
      (hasFlag(first, "name") && hasFlag(source, "name")) || originKey(first.origin) === originKey(source.origin)
    const isAgain = first.place && placeText(first.place) === placeText(source.place)
    if (isAgain) continue
    if (!isMeant || first.place?.file === source.place?.file) {
      const both = [first, source].map(({ origin, place }) => `\n  ${shownOrigin(origin)} (${placeText(place)})`)
      const problem = `two sources have the name ${source.name}:${both.join("")}`
      return Either.left(
        new InvalidSource({ place: source.place, problem, hint: "remove one, or give it another with --name" })
      )
    }
    overridden.push([source, first])
  }
  return Either.right({ sources: [...byName.values()], overridden })
}
