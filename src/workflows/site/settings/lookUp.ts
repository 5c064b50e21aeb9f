import * as Effect from "effect/Effect"
import { valueAt } from "../../../domain/collections/records.ts"
import { SETTING_NAMES, type SettingName } from "../../../domain/config/table.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { nearestNames } from "../../../domain/text/nearest.ts"
import { listed, quoted } from "../../../domain/text/words.ts"
import type { Site } from "../site.ts"

/** These may be written as one item, and are shown as the lists that they stand for. */
export const shownSetting = ({ settings }: Site, name: SettingName): unknown =>
  (name === "package_filter" || name === "package_orderers") && settings[name]
    ? [settings[name]].flat()
    : settings[name]

/** `key` is a setting's name, with or without keys below it after dots. */
export const lookUpSetting = (site: Site, key: string) => {
  const [first = "", ...below] = key.split(".")
  const name = SETTING_NAMES.find((each) => each === first)
  const value = name && valueAt(shownSetting(site, name), below)
  if (name && value !== undefined) return Effect.succeed({ keys: [name, ...below] as const, value })
  const near = name ? [] : nearestNames(first, SETTING_NAMES)
  const hint =
    near.length > 0
      ? `did you mean ${listed(near, "or")}?`
      : `${`reeve config ${name ?? ""}`.trim()} lists what there is`
  return new Refusal({ code: "name-not-found", problem: `there is no setting ${quoted(key)}`, hint })
}
