import * as Either from "effect/Either"
import { InvalidText } from "../errors/errors.ts"
import { fromGlob } from "../python/patterns.ts"
import { parseRange } from "../version/parseRange.ts"

export const parsePattern = (pattern: string) => {
  const [, glob = "", written = ""] = /^((?:\[[^\]]*\]|[^-@#=<>])*)[-@#]?(.*)$/s.exec(pattern) ?? []
  const refuse = () =>
    new InvalidText({ kind: "pattern", text: pattern, problem: "it is not a glob", hint: "write one like maya*" })
  return Either.all({
    names: Either.fromNullable(fromGlob(glob), refuse),
    range: parseRange(written),
    hasRange: Either.right(written !== "")
  })
}
