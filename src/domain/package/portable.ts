// A definition apart from its file, and the ways to write one.
import * as Either from "effect/Either"
import { omitting } from "../collections/records.ts"
import type { InvalidFile } from "../errors/errors.ts"
import { functionSource } from "../python/module.ts"
import { pythonLiteral } from "../python/repr.ts"
import { type Attributes, entriesOf, isSpecial, plainData, type Value } from "../python/value.ts"
import { compareText } from "../text/words.ts"
import { badAttribute } from "./definition.ts"
import type { Package } from "./package.ts"

export interface Portable {
  readonly data: Attributes
  /** The source of each function. */
  readonly code: Readonly<Record<string, string>>
}

/** What a release adds to a definition. */
export const RELEASE_ATTRIBUTES = [
  "timestamp",
  "release_message",
  "changelog",
  "vcs",
  "revision",
  "previous_version",
  "previous_revision"
]

const FIRST =
  `name version description authors tools has_plugins plugin_for requires build_requires private_build_requires
  variants hashed_variants relocatable cachable commands pre_commands post_commands help config uuid`.split(/\s+/)

export const PHASE = /^(?:pre_|post_|pre_build_|pre_test_)?commands$/

export const portableOf = ({
  attributes,
  definition,
  name,
  version
}: Pick<Package, "attributes" | "definition" | "name" | "version">): Either.Either<Portable, InvalidFile> => {
  const data: Record<string, Value> = {}
  const code: Record<string, string> = {}
  for (const [key, value] of Object.entries(
    omitting(attributes, ["versions", "version_overrides", "version", "format_version"])
  )) {
    if (isSpecial(value, "code")) {
      const source = functionSource(definition.text, value.line)
      if (!source)
        return Either.left(
          badAttribute(definition, key, {
            problem: "the text of its function is not in this file",
            hint: `write def ${key}(): here`
          })
        )
      code[key] = source.replace(/^def\s+\w+/m, `def ${key}`)
    } else if (!isSpecial(value, "object")) data[key] = value
  }
  return Either.right({ data: { ...data, name, ...(version.text !== "" && { version: version.text }) }, code })
}

/** A value may take the place of a function, and a function that of a value. */
export const withChanges = ({ data, code }: Portable, changes: Partial<Portable>): Portable => ({
  data: { ...omitting(data, Object.keys(changes.code ?? {})), ...changes.data },
  code: { ...omitting(code, Object.keys(changes.data ?? {})), ...changes.code }
})

const namesInOrder = ({ data, code }: Portable): Array<string> => {
  const rank = (name: string) =>
    FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length + 1 + RELEASE_ATTRIBUTES.indexOf(name)
  return Object.keys({ ...data, ...code }).sort((a, b) => rank(a) - rank(b) || compareText(a, b))
}

export const isIdentifier = (name: string): boolean =>
  /^[A-Za-z_]\w*$/.test(name) && !/^(?:class|def|from|global|import|in|is|lambda|pass|with)$/.test(name)

export const statementFor = (name: string, value: Value): string => {
  // Indenting would change a string that spans lines.
  if (PHASE.test(name) && typeof value === "string" && !/'''|"""/.test(value) && /^[^\s#]/m.test(value))
    return `def ${name}():\n${value.trimEnd().replace(/^(?=.)/gm, "    ")}`
  const settings = name === "config" ? entriesOf(value) : undefined
  if (settings?.length && settings.every(([key]) => isIdentifier(key)))
    return `with scope('config') as config:\n${settings.map(([key, item]) => `    config.${key} = ${pythonLiteral(item, "    ")}`).join("\n")}`
  return `${isIdentifier(name) ? name : `globals()[${pythonLiteral(name)}]`} = ${pythonLiteral(value, "")}`
}

export const writePackagePy = (portable: Portable): string => {
  const statements = namesInOrder(portable).map(
    (name) => portable.code[name] ?? statementFor(name, portable.data[name] as Value)
  )
  return `${["# -*- coding: utf-8 -*-", ...statements].join("\n\n")}\n`
}

export const bodyOf = (source: string): string => {
  const body = source.replace(/^[\s\S]*?^def [^:]*:[ \t]*(?:#.*)?\n?/m, "")
  return body.replace(new RegExp(`^${/^[ \t]*(?=[^\s#])/m.exec(body)?.[0] ?? ""}`, "gm"), "")
}

/** For YAML and JSON, where commands are the text of their body. */
export const portableData = (portable: Portable): Record<string, unknown> =>
  Object.fromEntries(
    namesInOrder(portable).map((name) => {
      const source = portable.code[name]
      if (source === undefined) return [name, plainData(portable.data[name] as Value)]
      return [name, PHASE.test(name) ? bodyOf(source) : source]
    })
  )

export const definitionText = ({ data, code }: Portable): string =>
  writePackagePy({ data: { ...data, format_version: 2 }, code })
