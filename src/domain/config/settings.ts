// Merges the layers of settings into one checked value.

import * as Either from "effect/Either"
import { isDict, ownValue } from "../collections/records.ts"
import type { InvalidFile } from "../errors/errors.ts"
import { parseServer } from "../memcached/servers.ts"
import { badAttribute, type Definition } from "../package/definition.ts"
import { parseFilter } from "../package/filter.ts"
import { fromPythonRegex } from "../python/patterns.ts"
import { entriesOf, isList, isSpecial, type Value } from "../python/value.ts"
import { isPublicKey } from "../remote/root.ts"
import { parseRequirements } from "../requirement/requirement.ts"
import { decode, type Schema } from "../schema/schema.ts"
import type { HomeOf } from "../text/expand.ts"
import { expandHome, expandVariables } from "../text/expand.ts"
import { quoted } from "../text/words.ts"
import type { Setting } from "./groups/kinds.ts"
import { mapped, type Surroundings, type System } from "./system.ts"
import { hasFixedKeys, SETTING_NAMES, SETTINGS, type SettingName, type Settings } from "./table.ts"
import { InvalidVariable, readVariable } from "./variables.ts"

export type SettingError = InvalidFile | InvalidVariable

/** Dicts merge at every depth, `ModifyList` extends the list below, and anything else replaces. */
export const overlay = (below: unknown, above: Value): Either.Either<unknown, string> => {
  if (isSpecial(above, "ModifyList")) {
    if (below !== undefined && below !== null && !Array.isArray(below))
      return Either.left("ModifyList extends only a list")
    return Either.map(
      Either.all([above.prepend, above.append].map((items) => overlay(undefined, items))),
      ([before, after]) => [before, below ?? [], after].flat()
    )
  }
  if (isList(above)) return Either.all(above.map((item) => overlay(undefined, item)))
  if (isSpecial(above, "float")) return Either.right(above.value)
  if (isSpecial(above, "tuple")) return overlay(undefined, above.items)
  const entries = entriesOf(above)
  if (!entries) return Either.right(above)
  const base = isDict(below) ? below : {}
  const merged = entries.map(([key, item]) => Either.map(overlay(ownValue(base, key), item), (value) => [key, value]))
  return Either.map(Either.all(merged), (pairs) => ({ ...base, ...Object.fromEntries(pairs) }))
}

const systemProperty = ({ system, fqdn }: Surroundings, property: string): string | undefined => {
  if (property === "fqdn") return fqdn()
  if (property === "domain") return fqdn().split(".").slice(1).join(".")
  if (property === "variant") return `platform-${system.platform} arch-${system.arch} os-${system.os}`
  return ownValue({ ...system }, property)
}

/** As in rez, a lone `~` counts wherever a path may start. `~NAME` is a user's only before a slash: else it is a weak request. */
const withHomes = (text: string, homeOf: HomeOf): string =>
  text.includes("~")
    ? text.replace(/^~[\w.-]+(?=\/)|(?<=^|[\s:])~(?=[/\s:]|$)/g, (tilde) => expandHome(tilde, homeOf))
    : text

const expanded = (value: unknown, around: Surroundings): unknown => {
  if (!value || value === true) return value
  if (Array.isArray(value)) return value.map((item) => expanded(item, around))
  if (isDict(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, expanded(item, around)]))
  if (typeof value !== "string") return value
  const withVariables = expandVariables(value, (name) => ownValue(around.environment, name))
  return withHomes(withVariables, around.homeOf).replace(
    /\{(\{[^{}]*\})\}|\{system\.(\w+)\}/g,
    (whole, escaped: string | undefined, property: string) => escaped ?? systemProperty(around, property) ?? whole
  )
}

const problemOf = (result: Either.Either<unknown, { readonly message: string }>): string | undefined =>
  Either.isLeft(result) ? result.left.message : undefined

/** What a schema cannot see: the small languages inside a setting's strings. */
const CONTENT_CHECKS: { readonly [Name in SettingName]?: (value: Settings[Name]) => string | undefined } = {
  implicit_packages: (requests) => problemOf(parseRequirements(requests)),
  package_filter: (filters) => problemOf(Either.all([filters ?? []].flat().map(parseFilter))),
  memcached_uri: (servers) => {
    const bad = servers?.find((server) => !parseServer(server))
    return bad && `${quoted(bad)} is not HOST, HOST:PORT or unix:PATH`
  },
  remote_trusted_keys: (keys) => {
    // What is no public key may be a private one, so it is not shown.
    const bad = keys.findIndex((key) => !isPublicKey(key))
    return bad < 0 ? undefined : `entry ${bad + 1} is not a public key as reeve remote keygen prints it`
  },
  platform_map: (map) => {
    const bad = Object.keys({ ...map.os, ...map.arch }).find((pattern) => !fromPythonRegex(pattern))
    return bad && `the pattern ${quoted(bad)} does not compile`
  }
}

/** rez takes None for these, beside those whose schemas say so. */
const NONE_IS_DEFAULT: ReadonlyArray<SettingName> = [
  "pip_extra_args",
  "platform_map",
  "context_tracking_amqp",
  "context_tracking_extra_fields"
]

const checked = (name: SettingName, value: unknown): Either.Either<unknown, string> => {
  if (value === null && NONE_IS_DEFAULT.includes(name)) return Either.right(SETTINGS[name].default)
  const schema = (SETTINGS[name] as { readonly schema: () => Schema.Any }).schema() as Schema.Schema<unknown>
  const decoded = decode(schema, value)
  if (Either.isLeft(decoded)) {
    const { at, problem } = decoded.left
    return Either.left(at ? `at ${at}: ${problem}` : problem)
  }
  const problem = CONTENT_CHECKS[name]?.(decoded.right as never)
  return problem ? Either.left(problem) : Either.right(decoded.right)
}

const hintFor = (name: SettingName): string =>
  `see ${name} in docs/settings.md; its default is ${JSON.stringify(SETTINGS[name].default)}`

const valueOfSetting = (
  name: SettingName,
  files: ReadonlyArray<Definition>,
  around: Surroundings
): Either.Either<unknown, SettingError> => {
  const { form, default: fallback } = SETTINGS[name] as Setting<unknown>
  const fromVariable = readVariable(around.environment, name, form)
  if (Either.isLeft(fromVariable)) return fromVariable
  if (fromVariable.right) {
    const { variable, text, value } = fromVariable.right
    // A variable replaces the whole setting, except that fixed keys which it does not mention keep their defaults.
    const whole = hasFixedKeys(name) ? overlay(fallback, value as Value) : Either.right(value)
    return Either.mapLeft(
      Either.flatMap(whole, (each) => checked(name, expanded(each, around))),
      (problem) => new InvalidVariable({ variable, text, problem: `${name}: ${problem}`, hint: hintFor(name) })
    )
  }
  const refuse = (file: Definition) => (problem: string) => badAttribute(file, name, { problem, hint: hintFor(name) })
  const setting = files.filter((file) => file.attributes[name] !== undefined)
  let value = fallback
  for (const file of setting) {
    const next = overlay(value, file.attributes[name] as Value)
    if (Either.isLeft(next)) return Either.left(refuse(file)(next.left))
    value = next.right
  }
  const last = setting.at(-1)
  // The function stays in its file, where the worker finds it by this text.
  if (name === "package_preprocess_function" && isSpecial(last?.attributes[name], "code"))
    return Either.right(`<function in ${last?.file}>`)
  return last
    ? Either.mapLeft(checked(name, expanded(value, around)), refuse(last))
    : Either.right(expanded(value, around))
}

/** The names that a file or a variable may give a value. */
const namesGiven = (files: ReadonlyArray<Definition>, { environment }: Surroundings): Set<string> =>
  new Set([
    ...files.flatMap(({ attributes }) => Object.keys(attributes)),
    ...Object.keys(environment).flatMap((name) => /^REZ_(.+?)(?:_JSON)?$/.exec(name)?.[1]?.toLowerCase() ?? [])
  ])

/** Layers `files`, lowest first, over the defaults, and the `REZ_` variables over those. */
export const mergeSettings = (
  files: ReadonlyArray<Definition>,
  around: Surroundings
): Either.Either<{ readonly settings: Settings; readonly system: System }, SettingError> =>
  Either.flatMap(valueOfSetting("platform_map", files, around), (value) => {
    const map = value as Settings["platform_map"]
    const system = {
      ...around.system,
      os: mapped(around.system.os, map.os ?? {}),
      arch: mapped(around.system.arch, map.arch ?? {})
    }
    const given = namesGiven(files, around)
    const here = { ...around, system }
    const settings: Record<string, unknown> = {}
    for (const name of SETTING_NAMES) {
      // Most are left alone, and a launch must not pay for those.
      if (!given.has(name)) {
        const fallback = SETTINGS[name].default
        settings[name] = name === "plugins" ? fallback : expanded(fallback, here)
        continue
      }
      const found = valueOfSetting(name, files, here)
      if (Either.isLeft(found)) return Either.left(found.left)
      settings[name] = found.right
    }
    return Either.right({ settings: settings as Settings, system })
  })
