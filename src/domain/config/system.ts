import { fromPythonRegex, substitute } from "../python/patterns.ts"
import type { Environment, HomeOf } from "../text/expand.ts"

/** The `system` object of settings and package commands. */
export interface System {
  readonly platform: string
  readonly arch: string
  readonly os: string
  readonly user: string
  readonly home: string
  readonly hostname: string
  readonly shell: string
  readonly rez_version: string
  readonly rez_bin_path: string
}

/** What a setting's text may refer to. */
export interface Surroundings {
  readonly system: System
  readonly environment: Environment
  readonly homeOf: HomeOf
  /** Called only when it is named, since it may ask a name server. */
  readonly fqdn: () => string
}

export interface Distribution {
  readonly id?: string | undefined
  readonly release?: string | undefined
}

/** Reads two fields from `/etc/lsb-release`, `/etc/os-release` or the output of `lsb_release`. */
export const readDistribution = (text: string, idField: string, releaseField: string): Distribution => {
  const field = (name: string) => new RegExp(`^${name}[ \\t]*["']?(.*?)["']?[ \\t]*$`, "m").exec(text)?.[1] || undefined
  return { id: field(idField), release: field(releaseField) }
}

/** `os` and `arch` are used as versions, so what a version cannot hold becomes an underscore. */
export const asVersionText = (text: string): string =>
  text
    .replace(/[^\w.-]/g, "_")
    .replace(/([.-])[.-]+/g, "$1")
    .replace(/^[.-]|[.-]$/g, "")

/** Applies the first pattern of a `platform_map` entry that matches. */
export const mapped = (value: string, patterns: Readonly<Record<string, string>> = {}): string => {
  for (const [pattern, replacement] of Object.entries(patterns)) {
    const regex = fromPythonRegex(pattern, "g")
    if (regex && value.search(regex) >= 0) return asVersionText(substitute(regex, replacement, value))
  }
  return value
}
