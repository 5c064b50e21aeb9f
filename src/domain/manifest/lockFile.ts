// reeve.lock: a section for each manifest, kind of machine and way through the manifest's conditions (docs/formats.md).
// A section keeps the lines that it was made from, so a lock that its manifest has moved on from is found out, and is
// never half obeyed. Its text holds no credentials.
import * as Either from "effect/Either"
import { ownValue, sortedEntries } from "../collections/records.ts"
import { InvalidFile } from "../errors/errors.ts"
import { isFamilyName } from "../requirement/requirement.ts"
import { describeMismatch } from "../schema/mismatch.ts"
import { decodeJson, Schema } from "../schema/schema.ts"
import { quoteLiteral } from "../shell/quote.ts"
import { shownUrl, withoutSecrets } from "../text/credentials.ts"
import { shortHash } from "../text/hash.ts"
import { compareText } from "../text/words.ts"
import { isVersion } from "../version/version.ts"
import type { Request } from "./request.ts"
import type { ManifestSource, Place } from "./source.ts"

export const LOCK_FILE = "reeve.lock"
const FORMAT = 1

const lockSchema = () => {
  const { String: text, Struct, Array: list, optional } = Schema
  const such = (what: string, fits: (value: string) => boolean) => text.pipe(Schema.filter(fits, { description: what }))
  const source = Struct({
    name: text,
    url: text,
    /** The pin that was asked for, if any. */
    asked: optional(text),
    variant: optional(Schema.Int),
    /** A source that brought it in, if it is a dependency. */
    for: optional(text),
    version: optional(text),
    commit: optional(such("a whole commit", (value) => /^[\da-f]{40,64}$/.test(value))),
    sha256: optional(such("64 hex digits", (value) => /^[\da-f]{64}$/.test(value)))
  })
  const section = Struct({
    manifest: text,
    machine: text,
    conditions: Schema.Record({ key: text, value: Schema.Boolean }),
    /** Set if a package's `provides` or `optional_requires` was followed. */
    solver_extensions: optional(Schema.Boolean),
    lines: list(text),
    sources: list(source),
    packages: list(
      Struct({
        name: such("a package name", isFamilyName),
        version: such("a version", isVersion),
        variant: optional(text)
      })
    )
  })
  const format = Schema.Int.pipe(
    Schema.filter((number) => number === FORMAT, {
      message: ({ actual }) => `the format is ${actual}, and this reeve reads ${FORMAT}`
    })
  )
  return Struct({ format, locks: list(section) })
}

/** The lock of one manifest, for one kind of machine and one way through its conditions. */
export type LockSection = ReturnType<typeof lockSchema>["Type"]["locks"][number]
export type LockedSource = LockSection["sources"][number]
export type Circumstances = Pick<LockSection, "manifest" | "machine" | "conditions">

export const readLockText = (file: string, text: string): Either.Either<ReadonlyArray<LockSection>, InvalidFile> =>
  Either.mapBoth(decodeJson(lockSchema(), text), {
    onRight: ({ locks }) => locks,
    onLeft: (mismatch) =>
      new InvalidFile({
        file,
        problem: `not a usable lock: ${describeMismatch(mismatch)}`,
        hint: "restore it, or remove it and run reeve lock"
      })
  })

const keyOf = ({ manifest, machine, conditions }: Circumstances): string =>
  JSON.stringify([manifest, machine, conditions])

/** One line for each source and package, so that a diff shows just those that moved. */
export const writeLockText = (sections: ReadonlyArray<LockSection>): string => {
  const locks = sections.toSorted((a, b) => compareText(keyOf(a), keyOf(b)))
  const spread = JSON.stringify({ format: FORMAT, locks }, null, 2)
  return `${spread.replace(/^ {8}\{\n[\s\S]*?^ {8}\}/gm, (entry) => entry.replace(/\n */g, " "))}\n`
}

export const isFor = (section: LockSection, { manifest, machine, conditions }: Circumstances): boolean =>
  section.manifest === manifest &&
  section.machine === machine &&
  Object.entries(section.conditions).every(([text, held]) => (ownValue(conditions, text) ?? held) === held)

export interface LockLine {
  readonly text: string
  readonly place: Place | undefined
}

/** In a normal form, so that comments, spacing and the order of flags are no change. */
export const linesOf = (sources: ReadonlyArray<ManifestSource>, requests: ReadonlyArray<Request>): Array<LockLine> => [
  ...sources.map(({ url, flags, place }) => {
    const words = sortedEntries(flags).flatMap(([flag, values]) =>
      values ? [`--${flag}`, ...values.filter((value) => value !== "").map(quoteLiteral)] : []
    )
    return { text: withoutSecrets([shownUrl(url), ...words].join(" ")), place }
  }),
  ...requests.map(({ requirement, place }) => ({ text: `rez:${requirement.text}`, place }))
]

/** How the manifest has moved on from the section, if it has. */
export const departuresFrom = (
  section: LockSection,
  lines: ReadonlyArray<LockLine>
): { readonly added: Array<LockLine>; readonly gone: Array<string> } => {
  const then = new Set(section.lines)
  const now = new Set(lines.map(({ text }) => text))
  return { added: lines.filter(({ text }) => !then.has(text)), gone: section.lines.filter((text) => !now.has(text)) }
}

const statesOf = (section: LockSection | undefined): Map<string, string> =>
  new Map([
    ...(section?.sources ?? []).map(
      ({ name, version, commit, sha256 }) =>
        [
          name,
          [version, commit && shortHash(commit), sha256 && `sha256:${shortHash(sha256)}`].filter(Boolean).join(" ")
        ] as const
    ),
    ...(section?.packages ?? []).map(
      ({ name, version, variant }) => [`rez:${name}`, variant ? `${version} (${variant})` : version] as const
    )
  ])

export const describeLockChanges = (before: LockSection | undefined, after: LockSection): Array<string> => {
  const old = statesOf(before)
  const now = statesOf(after)
  return [
    ...[...now].flatMap(([name, state]) => {
      if (!old.has(name)) return `added ${name} ${state}`
      return old.get(name) === state ? [] : `changed ${name} ${old.get(name)} to ${state}`
    }),
    ...[...old].flatMap(([name, state]) => (now.has(name) ? [] : `removed ${name} ${state}`))
  ].map((line) => line.trimEnd())
}
