// As in rez, a setting whose DelayLoad file cannot be read fails only the work that uses it. Pure code reads settings
// as plain fields, so such a read can only stop the work by throwing. Both ends of that are in this file:
// `usingSettings` gives the error back as a typed failure, and leaves every other defect a defect.
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { SettingError } from "../../../domain/config/settings.ts"
import type { SettingName, Settings } from "../../../domain/config/table.ts"
import type { FsError } from "../../../services/Fs.ts"
import type { Site } from "../site.ts"

export type UnreadSetting = SettingError | FsError

const raised = new WeakSet<object>()

const isUnreadSetting = (defect: unknown): defect is UnreadSetting => raised.has(defect as object)

export const markUnread = (settings: Settings, name: SettingName, error: UnreadSetting): void => {
  raised.add(error)
  Object.defineProperty(settings, name, {
    enumerable: false,
    get: () => {
      throw error
    }
  })
}

export const usingSettings = <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E | UnreadSetting, R> =>
  Effect.catchSomeDefect(work, (defect) => (isUnreadSetting(defect) ? Option.some(Effect.fail(defect)) : Option.none()))

/** A spread would lose the settings that fail only when they are used. */
export const withSettings = (site: Site, changes: Partial<Settings>): Site => {
  const properties = {
    ...Object.getOwnPropertyDescriptors(site.settings),
    ...Object.getOwnPropertyDescriptors(changes)
  }
  return { ...site, settings: Object.create(Object.prototype, properties) }
}
