// Quoting for sh, bash and zsh.
import type { Text } from "../rex/operation.ts"

// zsh takes a word or a list's entry that starts with = for the name of a program.
const SAFE_WORD = /^(?!=|.*:=)[\w@%+=:,./-]+$/
// A substitution that is never closed would swallow the rest of the script, so it stays text.
const SUBSTITUTION = /`[^`]*`|`|\$[({[]/g

export const quoteLiteral = (text: string): string =>
  SAFE_WORD.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`

const withClosedSubstitutions = (text: string): string =>
  text.replace(SUBSTITUTION, (found, at: number) => {
    const closer = { "$(": ")", "${": "}", "$[": "]" }[found]
    const closed = closer ? text.includes(closer, at) : found.length > 1
    return closed ? found : `\\${found}`
  })

/** The shell expands variables and substitutions in the result, and nothing else. */
const quoteExpandable = (text: string): string => `"${withClosedSubstitutions(text.replace(/["\\]/g, "\\$&"))}"`

export const quoteText = (text: Text): string => {
  let quoted = ""
  for (const part of text) if (part[1] !== "") quoted += part[0] ? quoteLiteral(part[1]) : quoteExpandable(part[1])
  return quoted || "''"
}

/** An argument after `--`. As in rez, `$` forms expand, and a backslash protects a `$` or a backslash. */
export const argumentText = (argument: string): Text =>
  argument.split(/(`)|\\([$\\])/).map((part = "", i) => [i % 3 !== 0 || !part.includes("$"), part])

/** The argument that `argumentText` reads as exactly this text. */
export const exactArgument = (text: string): string => text.replace(/[$\\]/g, "\\$&")
