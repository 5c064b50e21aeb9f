// Settings whose default depends on the machine, or whose None stands for an empty dict or list. A launch needs none of
// these values, so they are worked out for who asks.
import * as Effect from "effect/Effect"
import { ownValue } from "../../../domain/collections/records.ts"
import type { SettingName, Settings } from "../../../domain/config/table.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import { Host } from "../../../services/Host.ts"
import { findProgram } from "../../support/programs/programs.ts"
import type { Services, Site } from "../site.ts"
import { countCores } from "./cores.ts"

type Computed = Effect.Effect<unknown, never, Services>

/** The first of the command lines whose program is on PATH. A bare name gives its path. */
const firstFound = (...commandLines: ReadonlyArray<string>): Computed =>
  Effect.gen(function* () {
    for (const line of commandLines) {
      const [program = "", ...args] = line.split(" ")
      const path = yield* findProgram(program)
      if (path) return args.length > 0 ? line : path
    }
    return null
  })

const temporary = ({ TMPDIR, TEMP, TMP }: Environment) => (TMPDIR || TEMP || TMP || "/tmp").replace(/(?<=.)\/+$/, "")

const noKeys = () => Effect.succeed({})
const noItems = () => Effect.succeed([])

const DEFAULTS: { readonly [Name in SettingName]?: (environment: Environment, settings: Settings) => Computed } = {
  tmpdir: (environment) => Effect.succeed(temporary(environment)),
  context_tmpdir: (environment, { tmpdir }) => Effect.succeed(tmpdir || temporary(environment)),
  editor: ({ EDITOR }) => (EDITOR ? Effect.succeed(EDITOR) : firstFound("vi", "vim", "xdg-open")),
  difftool: () => firstFound("kdiff3", "meld", "diff"),
  image_viewer: () => firstFound("xdg-open", "eog", "kview"),
  terminal_emulator_command: () =>
    firstFound("x-terminal-emulator --noclose -e", "xterm -hold -e", "konsole --noclose -e"),
  optionvars: noKeys,
  default_cachable_per_package: noKeys,
  default_cachable_per_repository: noKeys,
  default_relocatable_per_package: noKeys,
  default_relocatable_per_repository: noKeys,
  package_filter: noItems,
  package_orderers: noItems,
  memcached_uri: noItems
}

/** `value` is what the layers give the setting. */
export const withComputedDefault = (settings: Settings, name: string, value: unknown): Computed => {
  if (name === "build_thread_count" && typeof value === "string") return countCores(value)
  const compute = value === null ? ownValue(DEFAULTS, name) : undefined
  return compute ? Effect.flatMap(Host, ({ environment }) => compute(environment, settings)) : Effect.succeed(value)
}

/** For showing the settings. */
export const withComputedDefaults = (site: Site): Effect.Effect<Site, never, Services> =>
  Effect.gen(function* () {
    // A spread would lose the settings that fail when they are read.
    const fields = Object.getOwnPropertyDescriptors(site.settings) as Record<string, PropertyDescriptor>
    for (const [name, field] of Object.entries(fields))
      if ("value" in field) field.value = yield* withComputedDefault(site.settings, name, field.value)
    return { ...site, settings: Object.defineProperties({}, fields) as Settings }
  })
