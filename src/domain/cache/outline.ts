// What the solver needs of a plain definition, as one line. It can hold no code.
import type { Definition } from "../package/definition.ts"
import { isList, type Value } from "../python/value.ts"

const wordsOf = (value: Value = []): string | undefined => {
  if (!isList(value) || value.some((item) => typeof item !== "string" || item === "")) return undefined
  return /[\s;]/.test(value.join("")) ? undefined : value.join(" ")
}

const listOf = (words = ""): Array<string> => (words === "" ? [] : words.split(" "))

/** Undefined for a definition that is computed, has `@late` requirements, or is malformed. */
export const writeOutline = ({ attributes, nature }: Definition): string | undefined => {
  const { requires, build_requires, variants = [], timestamp = null } = attributes
  if (nature || !isList(variants) || (timestamp !== null && typeof timestamp !== "number")) return undefined
  const lists = [requires, build_requires, ...variants].map(wordsOf)
  return lists.includes(undefined) ? undefined : [timestamp ?? "", ...lists].join(";")
}

export const readOutline = (file: string, line: string): Definition => {
  const [timestamp, requires, build_requires, ...variants] = line.split(";")
  const attributes = {
    requires: listOf(requires),
    build_requires: listOf(build_requires),
    variants: variants.map(listOf),
    timestamp: timestamp ? Number(timestamp) : null
  }
  return { file, text: "", attributes, nature: "outline" }
}

export const isOutline = ({ nature }: Definition): boolean => nature === "outline"
