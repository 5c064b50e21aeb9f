import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as FiberRef from "effect/FiberRef"
import { omitting } from "../../../domain/collections/records.ts"
import { mergeSettings, type SettingError } from "../../../domain/config/settings.ts"
import type { System } from "../../../domain/config/system.ts"
import { SETTING_NAMES, type SettingName } from "../../../domain/config/table.ts"
import { parseFlag, variablesFor } from "../../../domain/config/variables.ts"
import type { Definition } from "../../../domain/package/definition.ts"
import { REZ_VERSION } from "../../../domain/product/versions.ts"
import { SETTINGS_FUNCTION } from "../../../domain/python/module.ts"
import { entriesOf, isSpecial, type Value } from "../../../domain/python/value.ts"
import { expandHome, withChanges } from "../../../domain/text/expand.ts"
import { absolutePath, splitPathList } from "../../../domain/text/path.ts"
import { type EnvironChanges, replies, sourceOf } from "../../../domain/worker/protocol.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { readLimited, statsOf, userPath } from "../../support/files/files.ts"
import { readYamlAt, readYamlFile } from "../../support/files/yaml.ts"
import { detectSystem } from "../machine/detectSystem.ts"
import { debug, isVerbose, settingsInForce, warn } from "../messages.ts"
import { askPython } from "../python/callPython.ts"
import { readPythonFile } from "../python/readDefinitions.ts"
import type { Services, Site } from "../site.ts"
import { markUnread, type UnreadSetting } from "./unread.ts"

type SettingsFile = Definition & {
  readonly environ?: EnvironChanges
  /** Settings whose `DelayLoad` file cannot be read. */
  readonly unread?: ReadonlyMap<SettingName, UnreadSetting>
}

const readPython = (file: string, bytes: Uint8Array, system: System) =>
  readPythonFile(
    file,
    bytes,
    (source) =>
      askPython(
        { system },
        { op: "settings", source: sourceOf(source), rez_version: REZ_VERSION },
        replies().settings,
        source
      ),
    SETTINGS_FUNCTION
  )

/** Puts the contents of each `DelayLoad` file, YAML or JSON, in its setting's place. */
const withDelayedValues = (settingsFile: SettingsFile) =>
  Effect.gen(function* () {
    const attributes = { ...settingsFile.attributes }
    const unread = new Map<SettingName, UnreadSetting>()
    for (const name of SETTING_NAMES) {
      const value = attributes[name]
      if (!isSpecial(value, "DelayLoad")) continue
      const file = yield* userPath(value.file)
      const read = yield* Effect.either(readYamlAt(file))
      if (Either.isRight(read)) attributes[name] = read.right
      else {
        delete attributes[name]
        unread.set(name, read.left)
      }
    }
    return { ...settingsFile, attributes, unread }
  })

const failOnUse = (
  settings: Site["settings"],
  files: ReadonlyArray<SettingsFile>,
  environment: Site["environment"]
) => {
  for (const [i, { unread = [] }] of files.entries())
    for (const [name, error] of unread) {
      const isReplaced = variablesFor(name).some((variable) => variable in environment)
      if (isReplaced || files.slice(i + 1).some(({ attributes }) => name in attributes)) continue
      markUnread(settings, name, error)
    }
}

/** As in rez, a `.py` file of the same name is read in place of the file that is named. */
export const pythonFileFor = (path: string): string => `${path.replace(/(?<=[^/])\.[^./]*$/, "")}.py`

const readSettingsFile = (path: string, system: System) =>
  Effect.gen(function* () {
    const python = pythonFileFor(path)
    // A home that is closed to this user, as after sudo, holds no settings for it. Any other fault must not pass for that.
    const [asPython, asNamed] = yield* Effect.catchIf(
      statsOf([python, path]),
      ({ code }) => code === "EACCES",
      () => Effect.succeed([])
    )
    if (asPython?.kind === "file")
      return yield* withDelayedValues(yield* readPython(python, yield* readLimited(python), system))
    return asNamed && asNamed.kind !== "folder" ? yield* readYamlFile(path, yield* readLimited(path)) : undefined
  })

/** Layers the defaults, the files of `REZ_CONFIG_FILE`, `~/.rezconfig` and the `REZ_` variables. */
export const loadSite: Effect.Effect<Site, SettingError | FsError, Services> = Effect.gen(function* () {
  const host = yield* Host
  const detected = yield* detectSystem
  const named = splitPathList(host.environment.REZ_CONFIG_FILE ?? "")
  const own = parseFlag(host.environment.REZ_DISABLE_HOME_CONFIG ?? "") ? [] : ["~/.rezconfig"]
  const sought = [...named, ...own].map((path) => absolutePath(host.workingFolder, expandHome(path, host.homeOf)))
  const found: Array<SettingsFile | undefined> = yield* Effect.forEach(sought, (path) =>
    readSettingsFile(path, detected)
  )
  const files = found.filter((file) => file !== undefined)
  const environChanges = files.findLast((file) => file.environ)?.environ ?? {}
  const environment = withChanges(host.environment, environChanges)
  const around = { system: detected, environment, homeOf: host.homeOf, fqdn: host.fqdn }
  const { settings, system } = yield* mergeSettings(files, around)
  if (yield* FiberRef.get(isVerbose))
    Object.assign(settings, { debug_file_loads: true, debug_resources: true, debug_bind_modules: true })
  failOnUse(settings, files, environment)
  yield* FiberRef.set(settingsInForce, settings)
  for (const { file } of files) yield* debug(settings, "debug_file_loads", `read ${file}`)
  for (const path of named.filter((_, i) => !found[i]))
    yield* warn(settings, `REZ_CONFIG_FILE names ${path}, which does not exist`)
  for (const key of Object.keys(settings.platform_map).filter((key) => key !== "os" && key !== "arch"))
    yield* warn(settings, `platform_map has the key ${key}, which has no effect; put patterns under "os" or "arch"`)
  const localRepository = yield* (yield* Fs).realPath(absolutePath(host.workingFolder, settings.local_packages_path))
  return { settings, system, environment, environChanges, localRepository, sources: { sought, files } }
})

/** Lays the `config` of a package over all else, `REZ_` variables too. `environ` is what loading it has changed. */
export const withPackageSettings = (
  outer: Site,
  definition: Definition,
  config: Value | undefined,
  environ: EnvironChanges = {}
): Effect.Effect<Site, SettingError, Services> =>
  Effect.gen(function* () {
    const own = entriesOf(config) ?? []
    const environChanges = { ...outer.environChanges, ...environ }
    const site = { ...outer, environChanges, environment: withChanges(outer.environment, environ) }
    if (own.length === 0 && !Object.keys(environ).some((name) => name.startsWith("REZ_"))) return site
    const { homeOf, fqdn } = yield* Host
    const variables = own.flatMap(([name]) => variablesFor(name))
    const around = { system: yield* detectSystem, environment: omitting(site.environment, variables), homeOf, fqdn }
    const { settings } = yield* mergeSettings(
      [...site.sources.files, { ...definition, attributes: Object.fromEntries(own) }],
      around
    )
    return { ...site, settings }
  })
