// The state that a home keeps in JSON files. docs/formats.md describes them.
import type { Written } from "../manifest/flags.ts"
import { Schema } from "../schema/schema.ts"

export const FORMAT = 1

const { String: text, Number: number, Boolean: flag, optional, Struct, Array: list } = Schema
const format = Schema.Literal(FORMAT)
const texts = Schema.Record({ key: text, value: text })
const written = Struct({
  url: text,
  flags: Schema.Record({ key: text, value: list(text) })
}) as Schema.Schema<unknown> as Schema.Schema<Written>

/** What a source is to the solver. */
const offer = Struct({ version: text, requires: list(text), variants: list(list(text)) })

export const HomeRecord = Struct({
  format,
  repos: list(Struct({ name: text, path: optional(text), remote: text, branch: text, isDefault: flag })),
  config: texts
})

export const InstallRecord = Struct({
  format,
  /** `building` claims a folder that is not whole yet. During `replacing` the whole one may be aside. */
  state: Schema.Literal("building", "replacing", "installed"),
  name: text,
  version: text,
  url: text,
  originKey: text,
  pin: optional(text),
  etag: optional(text),
  /** A hash of the requirement, and of its hooks and recipe in the manifest's folder. */
  inputs: text,
  /** A commit, or the SHA-256 of an archive or a folder. */
  content: text,
  /** Of a folder: a summary of its files' sizes and dates, which spares reading them. */
  stamp: optional(text),
  /** The one that the archive passed. */
  checksum: optional(text),
  /** What `$(prefix NAME)` stood for. */
  prefixes: texts,
  /** The version of Python, if it was built for one. */
  python: optional(text),
  dependencies: list(written),
  /** Where to read them again, when they held credentials. */
  dependencyFile: optional(text),
  /** From its package.py. */
  definition: optional(offer),
  cache: optional(text),
  build: text,
  time: number
})

const EnvironmentMember = Struct({
  name: text,
  version: text,
  root: text,
  /** When it was installed. A plain folder has no such time, and may change at any. */
  time: optional(number),
  /** As opposed to brought in by another. */
  requested: flag,
  linked: flag,
  needs: list(text),
  runtime: texts,
  offer: optional(offer),
  /** The rest are for the members named `rez:NAME`, which come from the repositories and are not linked. */
  requests: optional(list(text)),
  rank: optional(number),
  package: optional(Struct({ location: text, index: Schema.NullOr(number) })),
  /** Set, if only to an empty list, for a package whose solver extensions were followed. */
  provides: optional(list(Struct({ name: text, version: text }))),
  ephemeral: optional(text)
})

export const GenerationRecord = Struct({
  format,
  /** The path that its scripts name. */
  prefix: text,
  members: list(EnvironmentMember),
  /** In a folder that is filled in place: what reeve put there, parents first. */
  made: optional(
    Struct({
      folders: list(text),
      files: list(text),
      /** While a change is under way: the packages that links may still lead to. */
      roots: optional(list(text)),
      /** The SHA-256 of each script. */
      digests: optional(texts)
    })
  )
})

export const HistoryRecord = Struct({
  format,
  current: number,
  entries: list(Struct({ number, folder: text, previous: optional(number), time: number }))
})

export const DirectoryRecord = Struct({ format, path: text })

/** Something that reeve fetched, by its path below `packages`. */
export const DownloadRecord = Struct({ format, name: text })

/** The scripts that reeve put into a checkout's `build/scripts`. */
export const ScriptsRecord = Struct({ format, names: list(text) })

/** VEE's own format, which both tools read. */
export const CheckoutRecord = Struct({ name: text, path: text, environ: texts })

export type HomeRecord = typeof HomeRecord.Type
export type InstallRecord = typeof InstallRecord.Type
export type StoredOffer = typeof offer.Type
export type EnvironmentMember = typeof EnvironmentMember.Type
export type GenerationRecord = typeof GenerationRecord.Type
export type HistoryRecord = typeof HistoryRecord.Type
export type CheckoutRecord = typeof CheckoutRecord.Type
