import { tokensOf, trimVersion, type Version, versionOf } from "../version/version.ts"

const WILDCARD_VERSION = /((?:\w+[.-])*)(\*\*|\*(?:\.\*)*)/g

/** The family of a request that may hold wildcards. */
export const wildcardFamily = (text: string): string => /^[!~]?([^-@#=<>]*)/.exec(text)?.[1] ?? ""

/**
 * Fills in each `*` with one token, and `**` with all the rest, of the latest of `versions` that fits.
 * With none that fits, the wildcards are dropped.
 */
export const expandWildcards = (text: string, versions: ReadonlyArray<Version>): string => {
  const rangeAt = text.search(/[-@#=<>]/)
  if (rangeAt < 0) return text
  const expanded = text.slice(rangeAt).replace(WILDCARD_VERSION, (_, fixed: string, stars: string) => {
    const prefix = versionOf(fixed.slice(0, -1))
    const fitting = versions.filter(({ key }) => key.startsWith(prefix.key))
    const latest = fitting.reduce((a, b) => (b.key > a.key ? b : a), prefix)
    return (stars === "**" ? latest : trimVersion(latest, tokensOf(prefix).length + stars.split(".").length)).text
  })
  return text.slice(0, rangeAt) + expanded
}
