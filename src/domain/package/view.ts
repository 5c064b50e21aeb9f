// A definition as `view` and `yaml2py` print it. The layout is rez's, because scripts read it.
import { prettyLiteral } from "../python/pretty.ts"
import { isList, type Value } from "../python/value.ts"
import { dumpYaml } from "../yaml/dump.ts"
import {
  bodyOf,
  isIdentifier,
  PHASE,
  type Portable,
  portableData,
  RELEASE_ATTRIBUTES,
  statementFor
} from "./portable.ts"

const ORDER = [
  ...`name version description authors tools has_plugins plugin_for requires build_requires private_build_requires
  variants commands pre_commands post_commands help config uuid`.split(/\s+/),
  ...RELEASE_ATTRIBUTES,
  ..."base hashed_variants relocatable cachable pre_build_commands pre_test_commands tests".split(" ")
]
const LONGEST_SHORT_TEXT = 40

/** Other attributes come last, as they were written. One that is None is left out. */
const namesOf = ({ data, code }: Portable): Array<string> =>
  [...new Set([...ORDER, ...Object.keys(data), ...Object.keys(code)])].filter(
    (name) => Object.hasOwn(code, name) || (data[name] ?? null) !== null
  )

const indented = (text: string): string => text.replace(/^/gm, "    ")

const shownValue = (name: string, value: Value): Value =>
  name === "description" && typeof value === "string" ? value.trim() : value

export const viewAsYaml = (portable: Portable): string => {
  const plain = portableData(portable)
  const entries = namesOf(portable).map((name) => {
    const source = portable.code[name]
    const value = source === undefined ? shownValue(name, plain[name] as Value) : bodyOf(source).trimEnd()
    return dumpYaml({ [name]: value })
  })
  return `${entries.join("\n\n")}\n`
}

const assignment = (name: string, value: Value): string => {
  if (name === "config" || !isIdentifier(name) || (PHASE.test(name) && !isList(value))) return statementFor(name, value)
  const isProse = name === "description" || name === "changelog"
  if (isProse && typeof value === "string" && value.length > LONGEST_SHORT_TEXT) {
    const lines = value.split("\n").map((line) => JSON.stringify(line).slice(1, -1).trimEnd())
    return `${name} = \\\n${indented(['"""', ...lines, '"""'].join("\n"))}`
  }
  if (isList(value) && value.length > 1) return `${name} = [\n${indented(value.map(prettyLiteral).join(",\n"))}\n]`
  const text = prettyLiteral(value)
  return text.includes("\n") ? `${name} = \\\n${indented(text)}` : `${name} = ${text}`
}

export const viewAsPython = (portable: Portable): string => {
  const statements = namesOf(portable).map(
    (name) =>
      portable.code[name]?.replace(/^(def \w+\(\)) *->[^:]*:/m, "$1:") ??
      assignment(name, shownValue(name, portable.data[name] as Value))
  )
  return `${["# -*- coding: utf-8 -*-", ...statements].join("\n\n")}\n`
}
