// What makes two builds the same one, and what an install is called.

import { sortedEntries } from "../collections/records.ts"
import type { Flag } from "../manifest/flags.ts"
import { fitsSpecifier, isCommit } from "../manifest/provisions.ts"
import { flagValue, goesBy, type ManifestSource } from "../manifest/source.ts"
import { checksumText } from "../source/checksum.ts"
import { originKey } from "../source/origin.ts"
import { withoutSecrets } from "../text/credentials.ts"
import { hashOf, shortHash } from "../text/hash.ts"
import type { InstallRecord } from "./records.ts"

/** These change nothing that is built, or count through the fields that they are read into. */
const NOT_INPUTS: ReadonlyArray<Flag> = [
  "name",
  "version",
  "checksum",
  "environ",
  "base-environ",
  "runtime",
  "requires",
  "variant",
  "virtual",
  "develop-sh"
]

/** A pin of git or pypi is a way to find the content. Any other is the only name that the content has. */
const isLabelled = ({ origin }: ManifestSource): boolean => origin.kind !== "git" && origin.kind !== "pypi"

/**
 * Variables count as written, since each caller's PATH would otherwise make another build. `texts` are the hooks and
 * the recipe that lie outside the package. Changing this makes every home build everything again.
 */
export const inputsOf = (source: ManifestSource, platform: string, texts: ReadonlyArray<string>): string => {
  const flags = sortedEntries(source.flags).filter(([flag, values]) => values && !NOT_INPUTS.includes(flag as Flag))
  const label = isLabelled(source) ? source.pin : undefined
  return hashOf(
    withoutSecrets(
      JSON.stringify([
        source.name,
        originKey(source.origin),
        label,
        flags,
        sortedEntries(source.environ),
        platform,
        texts
      ])
    )
  )
}

/** Whether an install with the source's inputs is known to be current, without asking the origin. */
export const isSettled = (
  { origin, pin, checksum }: ManifestSource,
  record: InstallRecord,
  isDependency: boolean
): boolean => {
  if (checksum && record.checksum !== checksumText(checksum)) return false
  if (origin.kind === "git") return pin !== undefined && isCommit(pin) && record.content.startsWith(pin.toLowerCase())
  if (origin.kind === "pypi")
    return (isDependency || /^==[^,*]+$/.test(pin ?? "")) && fitsSpecifier(record.version, pin)
  return origin.kind !== "file" || pin !== undefined
}

/** Whether an install will do where nothing may be fetched or built. Build flags are not compared. */
export const answersTo = (source: ManifestSource, record: InstallRecord): boolean => {
  const { origin, pin } = source
  const etag = flagValue(source, "etag")
  if (!goesBy(source, record) || record.originKey !== originKey(origin) || (etag !== undefined && etag !== record.etag))
    return false
  if (pin === undefined || pin === record.pin) return true
  return origin.kind === "pypi"
    ? fitsSpecifier(record.version, pin)
    : origin.kind === "git" && isCommit(pin) && record.content.startsWith(pin)
}

/** The path below `installs` that a source asks for. */
export const wantedName = (source: ManifestSource, version: string): string => {
  const provided = sortedEntries({ ...source.provides, ...(source.pin !== undefined && { version }) })
  const isPlain = provided.every(([key]) => key === "version")
  const folder = isPlain ? version : provided.map((pair) => pair.filter(Boolean).join("=")).join(",")
  return flagValue(source, "install-name")?.replace(/\/+$/, "") ?? `${source.name}/${folder}`
}

/** How the version starts, as far as the requirement tells. */
export const versionStart = (source: ManifestSource): string => {
  const { origin, pin = "" } = source
  if (isLabelled(source)) return pin
  return origin.kind === "git" && isCommit(pin) && pin.length >= 8 ? shortHash(pin.toLowerCase()) : ""
}

type Identity = Pick<InstallRecord, "inputs" | "content" | "prefixes">

export const buildHash = ({ inputs, content, prefixes }: Identity): string =>
  hashOf(JSON.stringify([inputs, content, sortedEntries(prefixes)]))
