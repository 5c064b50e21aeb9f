import * as Effect from "effect/Effect"
import type { Attributes } from "../../domain/python/value.ts"
import type { Caller } from "../../domain/serve/protocol.ts"
import { Client } from "../../services/Client.ts"
import { Fs } from "../../services/Fs.ts"
import { stampOf } from "../../workflows/resolving/cache/Witness.ts"
import { loadSite, pythonFileFor, withPackageSettings } from "../../workflows/site/settings/loadSite.ts"
import type { Site } from "../../workflows/site/site.ts"
import { fromWorkingFolder } from "../../workflows/support/files/files.ts"

const OVERRIDES = { file: "rez.config.config", text: "", attributes: {} }

const stampsOf = ({ sources }: Site) =>
  Effect.flatMap(Fs, (fs) => fs.statAll(sources.sought.flatMap((path) => [path, pythonFileFor(path)]))).pipe(
    Effect.map((stats) => stats.map(stampOf).join())
  )

const withOverrides = (site: Site, settings: Caller["settings"]) =>
  Effect.gen(function* () {
    const changed = yield* withPackageSettings(site, OVERRIDES, settings as Attributes)
    if (changed.settings.local_packages_path === site.settings.local_packages_path) return changed
    const local = yield* fromWorkingFolder(changed.settings.local_packages_path)
    return { ...changed, localRepository: yield* (yield* Fs).realPath(local) }
  })

/** Gives a function that loads a caller's settings, and loads them again only when the caller or a file has changed. */
export const siteLoader = () => {
  let last: { readonly key: string; readonly stamps: string; readonly site: Site } | undefined
  return ({ environ, folder, settings }: Caller) =>
    Effect.gen(function* () {
      const key = JSON.stringify([environ, folder, settings])
      const known = last
      if (known?.key === key && known.stamps === (yield* stampsOf(known.site))) return known.site
      const machine = yield* (yield* Client).machineOf(environ, folder)
      const loading = Effect.flatMap(loadSite, (site) => withOverrides(site, settings))
      const site = yield* Effect.provide(loading, machine)
      last = { key, site, stamps: yield* stampsOf(site) }
      return site
    }).pipe(Effect.scoped)
}
