import * as Either from "effect/Either"
import type { InvalidFile } from "../errors/errors.ts"
import { describeValue, entriesOf, isList, isSpecial, type Value } from "../python/value.ts"
import { badAttribute } from "./definition.ts"
import { type Described, requirementsIn, timestampOf, variantsOf } from "./package.ts"

type Kind = readonly [wanted: string, fits: (value: Value) => boolean]

const isText = (value: Value): boolean => typeof value === "string"
const isTexts = (value: Value): boolean => isList(value) && value.every(isText)

const TEXT: Kind = ["a string", isText]
const TEXTS: Kind = ["a list of strings", isTexts]
const FLAG: Kind = ["True or False", (value) => typeof value === "boolean"]
const CODE: Kind = ["a function or a string of code", (value) => isText(value) || isTexts(value)]
const DICT: Kind = ["a dict", (value) => entriesOf(value) !== undefined]

const KINDS: Readonly<Record<string, Kind>> = {
  name: TEXT,
  version: TEXT,
  description: TEXT,
  uuid: TEXT,
  authors: TEXTS,
  tools: TEXTS,
  plugin_for: TEXTS,
  has_plugins: FLAG,
  hashed_variants: FLAG,
  relocatable: FLAG,
  cachable: FLAG,
  linkable: FLAG,
  pre_commands: CODE,
  commands: CODE,
  post_commands: CODE,
  pre_build_commands: CODE,
  pre_test_commands: CODE,
  config: DICT,
  tests: DICT,
  help: [
    "a string, or a list of [label, address] lists",
    (value) => isText(value) || (isList(value) && value.every(isTexts))
  ]
}

const LISTS = ["requires", "build_requires", "private_build_requires"]

/** Checks the attributes that a resolve never reads, too. A function is judged when it is called. */
export const validatePackage = (pkg: Described): Either.Either<void, InvalidFile> => {
  const given = (name: string) =>
    isSpecial(pkg.attributes[name], "code") ? undefined : (pkg.attributes[name] ?? undefined)
  for (const name in KINDS) {
    const value = given(name)
    if (value === undefined) continue
    const [wanted, fits] = KINDS[name] as Kind
    if (fits(value)) continue
    const problem = `expected ${wanted}, but found ${describeValue(value)}`
    return Either.left(badAttribute(pkg.definition, name, { problem, hint: `write it as ${wanted}` }))
  }
  const lists = LISTS.map((name) => requirementsIn(pkg, name, given(name)))
  for (const part of [...lists, variantsOf(pkg), timestampOf(pkg)])
    if (part._tag === "Left") return Either.left(part.left)
  return Either.void
}
