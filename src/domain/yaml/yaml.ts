import * as Either from "effect/Either"
import type * as Yaml from "yaml"
import { lineAt } from "../encoding/decode.ts"
import { InvalidFile } from "../errors/errors.ts"
import { isTooDeep, TOO_DEEP } from "../errors/limits.ts"
import { type Attributes, dictOf, entriesOf, type Value } from "../python/value.ts"

/** It is passed in, so that it need not be loaded before a YAML file is met. */
type Library = typeof Yaml

// rez reads YAML 1.1 with PyYAML, where y, n and 1e3 are strings. Dates stay the text that was written.
const likePyYaml = (tags: Yaml.Tags): Yaml.Tags =>
  tags.flatMap((tag): Yaml.Tags => {
    if (typeof tag === "string" || !("test" in tag) || !tag.test) return [tag]
    if (tag.tag.endsWith(":timestamp")) return []
    return [
      { ...tag, test: new RegExp(`^(?![yYnN.]$|[-+]?[\\d_]*[eE]|.*\\..*[eE]\\d|0\\d*[89]\\d*$)${tag.test.source}`) }
    ]
  })

class WholeFloat {
  constructor(readonly value: number) {}
}

const toValue = (node: unknown): Value => {
  if (node instanceof WholeFloat) return { $type: "float", value: node.value }
  if (node instanceof Map) return dictOf([...node].map(([key, value]) => [toValue(key), toValue(value)]))
  if (Array.isArray(node) || node instanceof Set) return [...node].map(toValue)
  return typeof node === "object" && node !== null ? String(node) : ((node ?? null) as Value)
}

const refusal = (file: string, problem: string, line?: number): InvalidFile =>
  new InvalidFile({ file, line, problem, hint: "write the file as YAML, with `name: value` lines" })

export const readYamlValue = (yaml: Library, file: string, text: string): Either.Either<Value, InvalidFile> => {
  try {
    const options = { version: "1.1", uniqueKeys: false, prettyErrors: false, customTags: likePyYaml } as const
    const document = yaml.parseDocument(text.replace(/\r(?!\n)/g, "\n"), options)
    yaml.visit(document, {
      Scalar: (key, node) => {
        if (key !== "key" && Number.isInteger(node.value) && node.source?.includes("."))
          node.value = new WholeFloat(Number(node.value))
      }
    })
    const [error] = document.errors
    if (error) {
      const line = lineAt(text, Math.min(error.pos[0], text.trimEnd().length))
      return Either.left(refusal(file, error.code === "RESOURCE_EXHAUSTION" ? TOO_DEEP : error.message, line))
    }
    const value = toValue(document.toJS({ mapAsMap: true }))
    return isTooDeep(value) ? Either.left(refusal(file, TOO_DEEP)) : Either.right(value)
  } catch (error) {
    // Unknown aliases, alias bombs and cycles surface only while the document is converted.
    return Either.left(refusal(file, error instanceof RangeError ? TOO_DEEP : (error as Error).message))
  }
}

/** Reads a YAML file whose top level is a mapping. An empty file is an empty mapping. */
export const readYaml = (yaml: Library, file: string, text: string): Either.Either<Attributes, InvalidFile> =>
  Either.flatMap(readYamlValue(yaml, file, text), (top) => {
    const entries = entriesOf(top ?? {})
    return entries
      ? Either.right(Object.fromEntries(entries))
      : Either.left(refusal(file, "the top level is not a mapping", 1))
  })

/** In the style that rez writes, and PyYAML reads. */
export const writeYaml = (yaml: Library, value: unknown): string =>
  yaml.stringify(value, {
    version: "1.1",
    indentSeq: false,
    lineWidth: 0,
    aliasDuplicateObjects: false,
    singleQuote: true
  })
