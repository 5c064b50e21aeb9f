// Where a setting's value comes from, and what is amiss in a site's files.
import * as Either from "effect/Either"
import { isDict, ownValue, valueAt } from "../collections/records.ts"
import { type Definition, lineOf } from "../package/definition.ts"
import { pythonLiteral } from "../python/repr.ts"
import { entriesOf, type Value } from "../python/value.ts"
import type { Environment } from "../text/expand.ts"
import { nearestNames } from "../text/nearest.ts"
import { listed } from "../text/words.ts"
import { IDLE_SETTINGS } from "./groups/idle.ts"
import { hasFixedKeys, SETTING_NAMES, SETTINGS, type SettingName } from "./table.ts"
import { readVariable } from "./variables.ts"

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
  readonly kind: "mistyped" | "unknown" | "no effect"
  readonly note: string
}

const unknownKey = (place: string, prefix: string, key: string, known: ReadonlyArray<string>): Finding => {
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

export const reviewSettings = (files: ReadonlyArray<Definition>, environment: Environment): Array<Finding> => [
  ...files.flatMap((file) =>
    Object.entries(file.attributes).flatMap(([key, value]) => {
      const place = placeOf(file, key)
      if (hasFixedKeys(key)) return unknownBelow(place, `${key}.`, value, SETTINGS[key].default)
      if (Object.hasOwn(SETTINGS, key)) return idle(place, key)
      return key.startsWith("_") || key === "rez_version" ? [] : [unknownKey(place, "", key, SETTING_NAMES)]
    })
  ),
  ...SETTING_NAMES.flatMap((name) => {
    const given = variableFor(name, environment)
    return given ? idle(`$${given.variable}`, name) : []
  })
]
