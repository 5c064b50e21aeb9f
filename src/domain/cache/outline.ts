// What the solver needs of a plain definition, as one line. It can hold no code.
import type { Definition } from "../package/definition.ts"
import { hasExtensions } from "../package/extensions.ts"
import { isList, type Value } from "../python/value.ts"

import { memoize, memoizeByIdentity } from "../text/memoize.ts"

/** Part of the key. In the first, a definition with a solver extension had an outline that left it out. */
export const OUTLINE_FORMAT = 2

const NONE: ReadonlyArray<Value> = []

const joined = memoizeByIdentity((list: ReadonlyArray<Value>): string | null =>
  list.every((item) => typeof item === "string" && item !== "") && !/[\s;]/.test(list.join("")) ? list.join(" ") : null
)

const wordsOf = (value: Value = NONE): string | null => (isList(value) ? joined(value) : null)

const joinedVariants = memoizeByIdentity((variants: ReadonlyArray<Value>): string | null => {
  const lists = variants.map((variant) => wordsOf(variant))
  return lists.includes(null) ? null : lists.map((words) => `;${words}`).join("")
})

const listOf = memoize((words): ReadonlyArray<string> => (words === "" ? [] : words.split(" ")))

/** Undefined for a definition that is computed, has `@late` requirements or a solver extension, or is malformed. */
export const writeOutline = ({ attributes, nature }: Definition): string | undefined => {
  const { requires, build_requires, variants = NONE, timestamp = null } = attributes
  if (hasExtensions({ attributes })) return undefined
  if (nature || !isList(variants) || (timestamp !== null && typeof timestamp !== "number")) return undefined
  const own = wordsOf(requires)
  const forBuild = wordsOf(build_requires)
  const perVariant = joinedVariants(variants)
  return own === null || forBuild === null || perVariant === null
    ? undefined
    : `${timestamp ?? ""};${own};${forBuild}${perVariant}`
}

export const readOutline = (file: string, line: string): Definition => {
  const [timestamp, requires = "", build_requires = "", ...variants] = line.split(";")
  const attributes = {
    requires: listOf(requires),
    build_requires: listOf(build_requires),
    variants: variants.map((words) => listOf(words)),
    timestamp: timestamp ? Number(timestamp) : null
  }
  return { file, text: "", attributes, nature: "outline" }
}

export const isOutline = ({ nature }: Definition): boolean => nature === "outline"
