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

export interface Syntax {
  /** Without this, `{{name}}` is a field between two braces. */
  readonly doubledBraces: boolean
}

const PYTHON: Syntax = { doubledBraces: true }

const FIELD = /\{(?=[\w.])(\w*)((?:\.\w*|\[[^[\]{}]+\])*)(?:!([rsa]))?(?::([^{}]*))?\}/g
const FIELD_OR_BRACES = new RegExp(`\\{\\{|\\}\\}|${FIELD.source}|[{}]`, "g")
const STEP = /\.(\w*)|\[([^\]]+)\]/g

const stepOf = ([, attribute, item]: RegExpMatchArray): Step =>
  item === undefined ? { kind: "attribute", key: attribute as string } : { kind: "item", key: item }

/** `unknown` gives the text for an unknown field, and for a brace that is neither doubled nor part of a field. */
const fill = (template: string, lookUp: LookUp, unknown: (written: string) => string, syntax: Syntax): string =>
  template.replace(
    syntax.doubledBraces ? FIELD_OR_BRACES : FIELD,
    (written, name: string | undefined, path: string, conversion?: string, spec?: string) => {
      if (written === "{{" || written === "}}") return written.charAt(0)
      if (name === undefined) return unknown(written)
      const steps = path === "" ? [] : Array.from(path.matchAll(STEP), stepOf)
      return lookUp({ name, steps, conversion, spec }) ?? unknown(written)
    }
  )

/** Unknown fields and stray braces stay as they are written. */
export const fillKnown = (template: string, lookUp: LookUp, syntax = PYTHON): string =>
  fill(template, lookUp, (written) => written, syntax)

/** Undefined if the template has an unknown field or a stray brace. */
export const fillAll = (template: string, lookUp: LookUp): string | undefined => {
  let isWhole = true
  const giveUp = () => {
    isWhole = false
    return ""
  }
  const text = fill(template, lookUp, giveUp, PYTHON)
  return isWhole ? text : undefined
}

/** For a caller that has to fetch values before it can look them up. */
export const fieldsOf = (template: string, syntax = PYTHON): Array<Field> => {
  const fields: Array<Field> = []
  fillKnown(template, (field) => void fields.push(field), syntax)
  return fields
}

/** The names in `{a.b.c}`. Undefined for a field with an item, a conversion or a spec. */
export const dottedNames = ({ name, steps, conversion, spec }: Field): Array<string> | undefined =>
  conversion === undefined && spec === undefined && steps.every(({ kind }) => kind === "attribute")
    ? [name, ...steps.map(({ key }) => key)]
    : undefined
