// A `memory@` repository, whose packages a program holds and sends with each request.
import * as Either from "effect/Either"
import { map as mapValues } from "effect/Record"
import { InvalidFile } from "../errors/errors.ts"
import type { Value } from "../python/value.ts"
import { parseVersion, type Version } from "../version/version.ts"
import type { Package } from "./package.ts"
import { type Portable, statementFor } from "./portable.ts"

/** By family. Its reader calls a function, so that none of this file is in the bundle of a launch. */
export type MemoryRepository = Readonly<Record<string, () => Either.Either<Array<Package>, InvalidFile>>>

/** By version, which is empty for a package that has none. */
type Family = Readonly<Record<string, Portable>>

/** It gets the text of a definition, from which its functions are run like any others. */
export const packageInMemory = (
  location: string,
  name: string,
  version: Version,
  { data, code }: Portable
): Package => {
  const attributes: Record<string, Value> = { ...data }
  let text = ""
  for (const [key, source] of Object.entries(code)) {
    attributes[key] = { $type: "code", late: /^@late\b/m.test(source), line: text.split("\n").length, body: null }
    text += `${source}\n`
  }
  for (const [key, value] of Object.entries(data)) text += `${statementFor(key, value)}\n`
  const file = [location, name, version.text, "package.py"].filter(Boolean).join("/")
  return { name, version, location, base: null, definition: { file, text, attributes }, overrides: [], attributes }
}

const packagesOf = (location: string, name: string, family: Family): Either.Either<Array<Package>, InvalidFile> =>
  Either.all(
    Object.entries(family).map(([text, portable]) =>
      Either.mapBoth(parseVersion(text), {
        onLeft: ({ message, hint }) => new InvalidFile({ file: `${location}/${name}`, problem: message, hint }),
        onRight: (version) => packageInMemory(location, name, version, portable)
      })
    )
  )

/** Both are by path. */
export const memoryRepositories = (
  sent: Readonly<Record<string, Readonly<Record<string, Family>>>>
): Record<string, MemoryRepository> =>
  mapValues(sent, (families, location) =>
    mapValues(families, (family, name) => () => packagesOf(location, name, family))
  )
