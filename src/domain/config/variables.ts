// Settings given as REZ_X and REZ_X_JSON.
import * as Data from "effect/Data"
import * as Either from "effect/Either"
import { splitSearchPath } from "../remote/address.ts"
import { decodeJson, Schema } from "../schema/schema.ts"
import type { Environment } from "../text/expand.ts"
import { quoted } from "../text/words.ts"
import type { VariableForm } from "./groups/kinds.ts"

export class InvalidVariable extends Data.TaggedError("InvalidVariable")<{
  readonly variable: string
  readonly text: string
  readonly problem: string
  readonly hint: string
}> {
  readonly code = "invalid-variable"
  override get message(): string {
    return `${this.variable}=${quoted(this.text)}: ${this.problem}`
  }
}

export const parseFlag = (text: string): boolean | undefined => {
  if (/^(?:1|t|true|y|yes|on)$/i.test(text)) return true
  return /^(?:0|f|false|n|no|off)$/i.test(text) ? false : undefined
}

const parsePairs = (text: string): Record<string, unknown> | undefined => {
  const pairs = text
    .split(",")
    .filter((item) => item !== "")
    .map((item) => /^([^:]*):(.*)$/s.exec(item))
  if (pairs.includes(null)) return undefined
  const typed = (value = "") => (/^-?(?:\d+\.?\d*|\.\d+)$/.test(value) ? Number(value) : value)
  return Object.fromEntries(pairs.map((pair) => [pair?.[1], typed(pair?.[2])]))
}

const FORMS: Record<VariableForm, { readonly parse: (text: string) => unknown; readonly wanted: string }> = {
  text: { parse: (text) => text, wanted: "text" },
  flag: { parse: parseFlag, wanted: "1, true, yes or on, or 0, false, no or off" },
  "flag or text": { parse: (text) => parseFlag(text) ?? text, wanted: "text" },
  number: {
    parse: (text) => (text.trim() === "" || Number.isNaN(Number(text)) ? undefined : Number(text)),
    wanted: "a number"
  },
  "number or text": { parse: (text) => (/^\d+$/.test(text) ? Number(text) : text), wanted: "text" },
  words: { parse: (text) => text.split(/[\s,]+/).filter((word) => word !== ""), wanted: "words" },
  paths: { parse: splitSearchPath, wanted: "paths" },
  pairs: { parse: parsePairs, wanted: "pairs like key:value,key:value" },
  json: { parse: () => undefined, wanted: "JSON, in the variable of the same name with _JSON at its end" }
}

export interface FromVariable {
  readonly variable: string
  readonly text: string
  readonly value: unknown
}

/** The plain variable of a setting, and the one that holds JSON. */
export const variablesFor = (name: string): readonly [plain: string, json: string] => {
  const plain = `REZ_${name.toUpperCase()}`
  return [plain, `${plain}_JSON`]
}

/** The value that the environment gives a setting. The plain variable wins over the JSON one. */
export const readVariable = (
  environment: Environment,
  name: string,
  form: VariableForm
): Either.Either<FromVariable | undefined, InvalidVariable> => {
  const [plain, json] = variablesFor(name)
  const variable = environment[plain] === undefined ? json : plain
  const text = environment[variable]
  if (text === undefined) return Either.right(undefined)
  const refuse = (problem: string, wanted: string) =>
    new InvalidVariable({ variable, text, problem: `${name}: ${problem}`, hint: `give ${wanted}` })
  const value =
    variable === plain
      ? Either.fromNullable(FORMS[form].parse(text), () => refuse("the value cannot be read", FORMS[form].wanted))
      : Either.mapLeft(decodeJson(Schema.Unknown, text), ({ problem }) => refuse(problem, "JSON, with double quotes"))
  return Either.map(value, (parsed) => ({ variable, text, value: parsed }))
}
