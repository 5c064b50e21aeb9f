import * as Either from "effect/Either"
import { ownValue } from "../collections/records.ts"
import type { Environment } from "../text/expand.ts"
import { quoted } from "../text/words.ts"

/** Values as written, before expansion. */
export type Variables = Readonly<Record<string, string>>

const TOKEN = /\$\((?:prefix|install_path)\s+([^()\s]+)\s*\)|\$\{(\w+)\}|\$(\w+)|%(\w+)%|@/g

export const splitAssignment = (word: string): readonly [name: string, value: string] | undefined => {
  const [, name, value = ""] = /^([A-Za-z_]\w*)=(.*)$/s.exec(word) ?? []
  return name ? [name, value] : undefined
}

/** A comma separates two assignments only where `NAME=` follows it. */
export const parseAssignments = (texts: ReadonlyArray<string>): Either.Either<Variables, string> =>
  Either.map(
    Either.all(
      texts
        .flatMap((text) => text.split(/,(?=[A-Za-z_]\w*=)/))
        .map((word) => Either.fromNullable(splitAssignment(word), () => `${quoted(word)} is not NAME=VALUE`))
    ),
    (pairs) => Object.fromEntries(pairs)
  )

/** The packages that `$(prefix NAME)` asks for. */
export const packagesNamedIn = (texts: ReadonlyArray<string>): Array<string> => [
  ...new Set(
    texts.flatMap((text) => [...text.matchAll(TOKEN)].flatMap(([, name]) => (name ? [name.toLowerCase()] : [])))
  )
]

export interface Expansion {
  readonly environment: Environment
  /** Install paths by package name. */
  readonly prefixes: Environment
}

/** `@` becomes `previous`, and stays text where there is no variable for it to stand for. */
export const expandValue = (text: string, { environment, prefixes }: Expansion, previous?: string): string =>
  text.replace(TOKEN, (token, name?: string, braced?: string, bare?: string, windows?: string) => {
    if (name) return ownValue(prefixes, name.toLowerCase()) ?? token
    const variable = braced ?? bare ?? windows
    return variable ? (ownValue(environment, variable) ?? "") : (previous ?? token)
  })

export const expandAll = (variables: Variables, expansion: Expansion): Environment =>
  Object.fromEntries(
    Object.entries(variables).map(([name, text]) => [
      name,
      expandValue(text, expansion, ownValue(expansion.environment, name) ?? "")
    ])
  )
