// Changes to a manifest that leave every other character where it was.
import * as Either from "effect/Either"
import { quoteLiteral } from "../shell/quote.ts"
import { quoted } from "../text/words.ts"
import type { Span, Word } from "./lines.ts"
import type { Line, Manifest, RequirementLine } from "./manifest.ts"
import { flagValue, type InvalidSource, invalidAt } from "./source.ts"

export interface Edit extends Span {
  readonly text: string
}

export const VERSION_PARTS = ["major", "minor", "patch", "micro"] as const

export type VersionPart = (typeof VERSION_PARTS)[number]

/** Edits at one place apply in the order given. */
export const applyEdits = (text: string, edits: ReadonlyArray<Edit>): string =>
  edits
    .toSorted((a, b) => a.start - b.start)
    .reduceRight((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text)

const spelling = ({ dialect }: Manifest, flag: "version" | "checksum"): string =>
  flag === "version" && dialect === "old" ? "--revision" : `--${flag}`

export const setFlag = (
  manifest: Manifest,
  line: RequirementLine,
  flag: "version" | "checksum",
  value: string
): Edit => {
  const word = line.words[line.valueAt[flag] ?? -1]
  if (!word) {
    const { end } = line.words.at(-1) as Word
    return { start: end, end, text: ` ${spelling(manifest, flag)}=${quoteLiteral(value)}` }
  }
  const old = flagValue(line.source, flag) ?? ""
  const at = manifest.text.slice(word.start, word.end).lastIndexOf(old)
  if (at >= 0 && quoteLiteral(value) === value)
    return { start: word.start + at, end: word.start + at + old.length, text: value }
  return { ...word, text: quoteLiteral(word.value.slice(0, -old.length) + value) }
}

const insertLines = ({ text }: Manifest, at: number, lines: ReadonlyArray<string>): Edit => {
  const ending = /\r\n?|\n/.exec(text)?.[0] ?? "\n"
  const opening = at > 0 && !/[\r\n]/.test(text.charAt(at - 1)) ? ending : ""
  return { start: at, end: at, text: opening + lines.map((line) => line + ending).join("") }
}

export const appendRequirement = (manifest: Manifest, words: ReadonlyArray<string>, pin: string): Edit =>
  insertLines(manifest, manifest.text.length, [
    [...words, `${spelling(manifest, "version")}=${pin}`].map(quoteLiteral).join(" ")
  ])

const lastHeader = ({ lines }: Manifest, name: string) =>
  lines.findLast((line): line is Extract<Line, { _tag: "Header" }> => line._tag === "Header" && line.name === name)

/** A header that is missing goes after the leading ones. */
export const setHeaders = (manifest: Manifest, headers: Readonly<Record<string, string>>): Array<Edit> => {
  const { lines } = manifest
  const firstOther = lines.findIndex((line) => line._tag !== "Header")
  const missing = Object.entries(headers).filter(([name]) => !lastHeader(manifest, name))
  const replacements = Object.entries(headers).flatMap(([name, text]) => {
    const header = lastHeader(manifest, name)
    return header ? [{ ...header.span, text }] : []
  })
  const at = lines[(firstOther < 0 ? lines.length : firstOther) - 1]?.end ?? 0
  return missing.length === 0
    ? replacements
    : [
        ...replacements,
        insertLines(
          manifest,
          at,
          missing.map((pair) => pair.join(": "))
        )
      ]
}

/** Raises one part of the `Version` header, and zeroes the later ones. */
export const nextVersion = (manifest: Manifest, part: VersionPart): Either.Either<string, InvalidSource> => {
  const header = lastHeader(manifest, "Version")
  const parts = (header?.value ?? "0.0.0").split(/[.-]/)
  const index = VERSION_PARTS.indexOf(part)
  while (parts.length <= index) parts.push("0")
  const [, prefix = "", number] = /^(v?)(\d+)$/.exec(parts[index] ?? "") ?? []
  if (!number)
    return Either.left(invalidAt(header?.place)(`the ${part} part of ${quoted(header?.value ?? "")} is no number`))
  const raised = prefix + (BigInt(number) + 1n)
  return Either.right([...parts.slice(0, index), raised, ...parts.slice(index + 1).fill("0")].join("."))
}
