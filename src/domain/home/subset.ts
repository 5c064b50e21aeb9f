// The part of a list that the user picks by name.

import * as Either from "effect/Either"
import { Refusal } from "../errors/errors.ts"
import type { SourceList } from "../manifest/sourceList.ts"
import { listed } from "../text/words.ts"
import { memberNameOf, packageMemberName } from "./members.ts"

/** With no names, all of them. A request goes by `rez:NAME`. */
export const subsetOf = (
  list: Pick<SourceList, "sources" | "requests">,
  names: ReadonlyArray<string>
): Either.Either<Pick<SourceList, "sources" | "requests">, Refusal> => {
  if (names.length === 0) return Either.right(list)
  const known = [
    ...list.sources.map(({ name }) => name),
    ...list.requests.map(({ requirement }) => packageMemberName(requirement.name))
  ]
  const wanted = names.map(memberNameOf)
  const unknown = wanted.filter((name) => !known.includes(name))
  if (unknown.length > 0)
    return Either.left(
      new Refusal({
        code: "name-not-found",
        problem: `no source is named ${listed(unknown, "or")}`,
        hint: `there are: ${known.join(", ")}`
      })
    )
  return Either.right({
    sources: list.sources.filter(({ name }) => wanted.includes(name)),
    requests: list.requests.filter(({ requirement }) => wanted.includes(packageMemberName(requirement.name)))
  })
}
