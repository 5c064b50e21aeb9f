import { lineAt } from "../encoding/decode.ts"
import { InvalidFile } from "../errors/errors.ts"
import { escapeRegex } from "../python/patterns.ts"
import type { Attributes } from "../python/value.ts"

/** A `package.py`, `package.yaml`, combined family file or settings file that has been read. */
export interface Definition {
  readonly file: string
  readonly text: string
  /** For Python that is not UTF-8: the bytes, one character each, which CPython decodes by the coding line. */
  readonly bytes?: string | undefined
  readonly attributes: Attributes
  /** What CPython made of a file may depend on anything. An outline is from a cache, and has only what the solver needs. */
  readonly nature?: "computed" | "outline"
}

/** Stands for a file that only CPython could read, in a listing that runs none. */
export const unreadDefinition = (file: string): Definition => ({ file, text: "", attributes: {}, nature: "outline" })

/** The line where an attribute is given, or where `value` stands after that. Searched only when there is an error. */
export const lineOf = ({ text }: Definition, attribute: string, value?: string): number | undefined => {
  const start = text.search(new RegExp(`^[ \\t]*(?:def +)?${escapeRegex(attribute)}\\s*[=:(]`, "m"))
  const exact = value ? text.indexOf(value, Math.max(start, 0)) : -1
  const offset = exact < 0 ? start : exact
  return offset < 0 ? undefined : lineAt(text, offset)
}

export const badAttribute = (
  definition: Definition,
  attribute: string,
  fault: { readonly problem: string; readonly hint: string; readonly value?: string }
): InvalidFile =>
  new InvalidFile({
    file: definition.file,
    line: lineOf(definition, attribute, fault.value),
    problem: `${attribute}: ${fault.problem}`,
    hint: fault.hint
  })
