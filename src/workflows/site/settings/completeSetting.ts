import * as Either from "effect/Either"
import { valueAt } from "../../../domain/collections/records.ts"
import { SETTING_NAMES } from "../../../domain/config/table.ts"
import { compareText } from "../../../domain/text/words.ts"
import type { Site } from "../site.ts"

/** The dotted names one level below `key`. A setting that fails when it is read has none. */
const namesBelow = ({ settings }: Site, key: string): Array<string> => {
  const value = Either.getOrUndefined(Either.try(() => valueAt(settings, key.split("."))))
  if (typeof value !== "object" || value === null || Array.isArray(value)) return []
  return Object.keys(value).flatMap((name) => (/[.\n]/.test(name) ? [] : `${key}.${name}`))
}

/** Names at the level being typed, and once one is alone, the names below it, so that the shell adds no space. */
export const completeSetting = (site: Site, typed: string): Array<string> => {
  const level = typed.includes(".") ? namesBelow(site, typed.replace(/\.[^.]*$/, "")) : SETTING_NAMES
  const names: Array<string> = level.filter((name) => name.startsWith(typed))
  return [...names, ...(names.length === 1 ? namesBelow(site, names[0] as string) : [])].sort(compareText)
}
