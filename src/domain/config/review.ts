// Where a setting's value comes from, and what is amiss in a site's files.

import * as Either from "effect/Either"
import { isDict, ownValue, valueAt } from "../collections/records.ts"
import { type Definition, lineOf } from "../package/definition.ts"
import { pythonLiteral } from "../python/repr.ts"
import { entriesOf, isSpecial, plainData, type Value } from "../python/value.ts"
import { decode, type Schema } from "../schema/schema.ts"
import type { Environment } from "../text/expand.ts"
import { nearestNames } from "../text/nearest.ts"
import { listed } from "../text/words.ts"
import { IDLE_PLUGIN_KEYS, IDLE_SETTINGS } from "./groups/idle.ts"
import { hasFixedKeys, SETTING_NAMES, SETTINGS, type SettingName } from "./table.ts"
import { readVariable, variablesFor } from "./variables.ts"

/** Shorter names are near to too many others. */
const SHORTEST_TYPO = 10

const placeOf = (file: Definition, key: string): string => {
  const line = lineOf(file, key)
  return line ? `${file.file}, line ${line}` : file.file
}

const variableFor = (name: SettingName, environment: Environment) =>
  Either.getOrUndefined(readVariable(environment, name, SETTINGS[name].form))

/** Each layer that gives the key a value, lowest first, with that value as written. */
export const layersOf = (
  [name, ...below]: readonly [SettingName, ...Array<string>],
  files: ReadonlyArray<Definition>,
  environment: Environment
): Array<{ readonly source: string; readonly value: string }> => {
  const variable = variableFor(name, environment)
  const layers: Array<readonly [string, unknown]> = [
    ["default", SETTINGS[name].default],
    ...files.map((file) => [placeOf(file, name), file.attributes[name]] as const),
    [`$${variable?.variable}`, variable?.value]
  ]
  return layers.flatMap(([source, whole]) => {
    const value = valueAt(whole, below)
    return value === undefined ? [] : [{ source, value: pythonLiteral(value as Value) }]
  })
}

export interface Finding {
  readonly place: string
  readonly key: string
  readonly kind: "mistyped" | "unknown" | "no effect" | "broken"
  readonly note: string
}

const unknownKey = (place: string, prefix: string, key: string, known: ReadonlyArray<string>): Finding => {
  const reason = ownValue(IDLE_PLUGIN_KEYS, prefix + key)
  if (reason) return { place, key: prefix + key, kind: "no effect", note: reason }
  const near = nearestNames(key, known).map((name) => prefix + name)
  return near.length > 0
    ? { place, key: prefix + key, kind: "mistyped", note: `No such setting. Did you mean ${listed(near, "or")}?` }
    : { place, key: prefix + key, kind: "unknown", note: "No such setting, so it is passed over." }
}

/** Below `plugins` and the like the keys are fixed too. An empty default stands for keys of the user's choosing. */
const unknownBelow = (place: string, prefix: string, given: Value | undefined, known: unknown): Array<Finding> =>
  isDict(known) && Object.keys(known).length > 0
    ? (entriesOf(given) ?? []).flatMap(([key, value]) =>
        Object.hasOwn(known, key)
          ? unknownBelow(place, `${prefix}${key}.`, value, known[key])
          : [unknownKey(place, prefix, key, Object.keys(known))]
      )
    : []

const idle = (place: string, key: string): Array<Finding> => {
  const note = ownValue<{ description: string }>(IDLE_SETTINGS, key)?.description
  return note ? [{ place, key, kind: "no effect", note }] : []
}

/** The keys inside a value, such as an orderer's, that its schema did not take. */
const droppedKeys = (key: string, given: unknown, taken: unknown): Array<string> => {
  if (Array.isArray(given) && Array.isArray(taken))
    return given.flatMap((item, i) => droppedKeys(`${key}[${i}]`, item, taken[i]))
  if (!isDict(given) || !isDict(taken)) return []
  return Object.entries(given).flatMap(([name, item]) =>
    Object.hasOwn(taken, name) ? droppedKeys(`${key}.${name}`, item, taken[name]) : [`${key}.${name}`]
  )
}

const reviewValue = (place: string, name: SettingName, value: Value): Array<Finding> => {
  if (hasFixedKeys(name)) return unknownBelow(place, `${name}.`, value, SETTINGS[name].default)
  const given = plainData(value)
  const taken = Either.getOrUndefined(decode(SETTINGS[name].schema() as Schema.Schema<unknown>, given))
  return [...idle(place, name), ...droppedKeys(name, given, taken).map((key) => unknownKey(place, "", key, []))]
}

const isSetting = (key: string): key is SettingName => Object.hasOwn(SETTINGS, key)

/** For a settings file, or the `config` of a package. */
export const reviewKeys = (file: Definition): Array<Finding> =>
  Object.entries(file.attributes).flatMap(([key, value]) => {
    const place = placeOf(file, key)
    if (isSetting(key)) return reviewValue(place, key, value)
    // An object is what an import left, such as `annotations` from `__future__`.
    return key.startsWith("_") || key === "rez_version" || isSpecial(value, "object")
      ? []
      : [unknownKey(place, "", key, SETTING_NAMES)]
  })

/** Functions and classes only serve their file, even when they have a setting's name. */
const reviewUnread = (file: Definition): Array<Finding> =>
  [...file.text.matchAll(/^(?:(?:def|class) +(\w+)|(\w+) *= *lambda\b)/gm)].flatMap(([, defined, assigned]) => {
    const key = defined ?? assigned ?? ""
    if (!isSetting(key) || key in file.attributes) return []
    const note = "A function or a class cannot be this setting's value, so it is passed over."
    return [{ place: placeOf(file, key), key, kind: "broken" as const, note }]
  })

/** A context sets many other `REZ_` variables, so one that is no setting's counts only with `_JSON`, or if it is close to one. */
const reviewStranger = (variable: string): Array<Finding> => {
  const [, upper, json] = /^REZ_(.+?)(_JSON)?$/.exec(variable) ?? []
  const key = upper?.toLowerCase()
  if (!key || isSetting(key) || /^(?:used|build|rxt|env)_|_(?:version|root|base|request|file)$/.test(key)) return []
  const finding = unknownKey(`$${variable}`, "", key, SETTING_NAMES)
  return json || (finding.kind === "mistyped" && key.length >= SHORTEST_TYPO) ? [{ ...finding, kind: "unknown" }] : []
}

const reviewVariables = (name: SettingName, environment: Environment): Array<Finding> => {
  const given = variableFor(name, environment)
  if (!given) return []
  const [plain, json] = variablesFor(name)
  const hidden: Finding = { place: `$${json}`, key: name, kind: "no effect", note: `No effect: $${plain} wins.` }
  const isHidden = given.variable === plain && environment[json] !== undefined
  return [...reviewValue(`$${given.variable}`, name, given.value as Value), ...(isHidden ? [hidden] : [])]
}

export const reviewSettings = (files: ReadonlyArray<Definition>, environment: Environment): Array<Finding> => [
  ...files.flatMap((file) => [...reviewKeys(file), ...reviewUnread(file)]),
  ...SETTING_NAMES.flatMap((name) => reviewVariables(name, environment)),
  ...Object.keys(environment).flatMap(reviewStranger)
]
