// A line like `rez:maya-2024`, which asks the repositories for a package.
import * as Either from "effect/Either"
import { parseRequirement, type Requirement } from "../requirement/requirement.ts"
import type { Written } from "./flags.ts"
import { InvalidSource, invalidAt, type Place } from "./source.ts"

export interface Request {
  readonly requirement: Requirement
  readonly place: Place | undefined
}

export const isRequest = ({ url }: Written): boolean => url.startsWith("rez:")

export const requestOf = ({ url, flags }: Written, place: Place | undefined): Either.Either<Request, InvalidSource> => {
  const [flag] = Object.keys(flags)
  if (flag || url === "rez:")
    return Either.left(
      invalidAt(place)(flag ? `${url} is a request, so --${flag} cannot follow it` : "rez: names no package")
    )
  return Either.mapBoth(parseRequirement(url.slice("rez:".length)), {
    onLeft: ({ message, hint }) => new InvalidSource({ place, problem: message, hint }),
    onRight: (requirement) => ({ requirement, place })
  })
}
