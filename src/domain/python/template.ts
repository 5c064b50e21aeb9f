// Templates in the syntax of Python's `str.format`: `{name.attribute[key]!conversion:spec}`, with `{{` and `}}` for
// braces. This module knows only the syntax. A caller's lookup says what a field is worth, and the function that it
// calls says what becomes of a field that is worth nothing. Text that a lookup gives is never read as a template.

export interface Step {
  readonly kind: "attribute" | "item"
  readonly key: string
}

export interface Field {
  readonly name: string
  readonly steps: ReadonlyArray<Step>
  /** The letter after `!`. */
  readonly conversion: string | undefined
  /** What follows `:`. It cannot hold a field of its own. */
  readonly spec: string | undefined
}

/** The text for a field. Undefined makes it unknown. */
export type LookUp = (field: Field) => string | undefined

const FIELD = /\{(?=[\w.])(\w*)((?:\.\w*|\[[^[\]{}]+\])*)(?:!([rsa]))?(?::([^{}]*))?\}/g
const FIELD_OR_BRACES = new RegExp(`\\{\\{|\\}\\}|${FIELD.source}|[{}]`, "g")
const STEP = /\.(\w*)|\[([^\]]+)\]/g

const stepOf = ([, attribute, item]: RegExpMatchArray): Step =>
  item === undefined ? { kind: "attribute", key: attribute as string } : { kind: "item", key: item }

/** `unknown` gives the text for an unknown field, and for a brace that is neither doubled nor part of a field. */
const fill = (template: string, lookUp: LookUp, unknown: (written: string) => string): string =>
  template.replace(
    FIELD_OR_BRACES,
    (written, name: string | undefined, path: string, conversion?: string, spec?: string) => {
      if (written === "{{" || written === "}}") return written.charAt(0)
      if (name === undefined) return unknown(written)
      const steps = path === "" ? [] : Array.from(path.matchAll(STEP), stepOf)
      return lookUp({ name, steps, conversion, spec }) ?? unknown(written)
    }
  )

/** Unknown fields and stray braces stay as they are written. */
export const fillKnown = (template: string, lookUp: LookUp): string => fill(template, lookUp, (written) => written)

/** Undefined if the template has an unknown field or a stray brace. */
export const fillAll = (template: string, lookUp: LookUp): string | undefined => {
  let isWhole = true
  const giveUp = () => {
    isWhole = false
    return ""
  }
  const text = fill(template, lookUp, giveUp)
  return isWhole ? text : undefined
}

/** For a caller that has to fetch values before it can look them up. */
export const fieldsOf = (template: string): Array<Field> => {
  const fields: Array<Field> = []
  fillKnown(template, (field) => void fields.push(field))
  return fields
}

/** The names in `{a.b.c}`. Undefined for a field with an item, a conversion or a spec. */
export const dottedNames = ({ name, steps, conversion, spec }: Field): Array<string> | undefined =>
  conversion === undefined && spec === undefined && steps.every(({ kind }) => kind === "attribute")
    ? [name, ...steps.map(({ key }) => key)]
    : undefined
