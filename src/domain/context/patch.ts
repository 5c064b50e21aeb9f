import * as Either from "effect/Either"
import type { InvalidText } from "../errors/errors.ts"
import { packageName } from "../package/package.ts"
import { parseRequirements, type Requirement, textsOf } from "../requirement/requirement.ts"
import { afterPrefix, tokensOf, trimVersion } from "../version/version.ts"
import type { Context } from "./context.ts"

export interface Patch {
  /** Start from the resolved packages, and not from the request. */
  readonly strict?: boolean
  /** The first token of a version that may change. */
  readonly rank?: number | undefined
}

const rankLimits = ({ variants }: Context, added: ReadonlyArray<Requirement>, rank: number): Array<string> =>
  variants
    .map((variant) => variant.package)
    .filter(
      ({ name, version }) =>
        tokensOf(version).length >= rank && !added.some((each) => each.name === name && each.kind === "needs")
    )
    .map(({ name, version }) => `~${name}<${afterPrefix(trimVersion(version, rank - 1)).text}`)

/** A request takes the place of one of its name and kind, or else goes last. `^NAME` removes all of that name. */
export const patchedRequest = (
  context: Context,
  changes: ReadonlyArray<string>,
  { strict, rank = 0 }: Patch
): Either.Either<Array<string>, InvalidText> =>
  Either.gen(function* () {
    const added = yield* parseRequirements(changes.filter((word) => !word.startsWith("^")))
    const start = strict
      ? yield* parseRequirements(context.variants.map((variant) => packageName(variant.package)))
      : context.request
    const kept = start
      .filter(({ name }) => !changes.includes(`^${name}`))
      .map((old) => added.findLast(({ name, kind }) => name === old.name && kind === old.kind) ?? old)
    const request = textsOf([...kept, ...added.filter((each) => !kept.includes(each))])
    return rank > 1 ? [...request, ...rankLimits(context, added, rank)] : request
  })
