// A family's shard: a line for each version. Only the start of a line is needed to list it, so a launch decodes the
// few that it uses.
import * as Either from "effect/Either"
import { describeMismatch } from "../schema/mismatch.ts"
import { decodeJson, Schema } from "../schema/schema.ts"
import { once } from "../text/memoize.ts"
import { compareText } from "../text/words.ts"
import { isVersion } from "../version/version.ts"
import { isHash, type ObjectRef, objectRefFields } from "./layout.ts"

/** A small file. One that is not UTF-8 is in base64. */
export type Content = string | { readonly base64: string }

/** An archive of some of a package's files. */
export interface Part extends ObjectRef {
  /** Where it is unpacked, below the base. The part at "" has all that is in no variant, and every variant needs it. */
  readonly subpath: string
  /** The subpaths of the other parts that its links lead into. */
  readonly needs?: ReadonlyArray<string> | undefined
}

export interface Published {
  /** The definition's name in the base, or that of the family's combined file. */
  readonly file: string
  readonly combined?: boolean | undefined
  readonly definition: Content
  /** The files of `.rez/include`, by name. */
  readonly includes?: Readonly<Record<string, Content>> | undefined
  /** The part at "" is left out if it would be empty. A variant whose folder is missing has none. */
  readonly parts: ReadonlyArray<Part>
}

export interface ShardLine {
  /** Empty for a package with no version. */
  readonly version: string
  /** The first 16 digits of the SHA-256 of `identityOf`. It names the package's folder on a reader's disk. */
  readonly id: string
  readonly ignored: boolean
  /** A `Published`. */
  readonly json: string
}

export const ID_LENGTH = 16

export const identityOf = (name: string, version: string, json: string): string => `${name} ${version} ${json}`

/** In the order of a folder's listing. */
export const writeShard = (lines: ReadonlyArray<ShardLine>): string =>
  lines
    .toSorted((a, b) => compareText(a.version, b.version))
    .map(({ version, id, ignored, json }) => `${version} ${id} ${ignored ? "ignored" : "visible"} ${json}\n`)
    .join("")

/** Undefined if it is not a shard. */
export const readShard = (text: string): Array<ShardLine> | undefined => {
  const lines: Array<ShardLine> = []
  const start = /(\S*) ([\da-f]{16}) (ignored|visible) /y
  while (start.lastIndex < text.length) {
    const [, version, id = "", state] = start.exec(text) ?? []
    const end = text.indexOf("\n", start.lastIndex)
    if (version === undefined || !isVersion(version) || end < 0) return undefined
    lines.push({ version, id, ignored: state === "ignored", json: text.slice(start.lastIndex, end) })
    start.lastIndex = end + 1
  }
  return lines
}

const isName = (text: string): boolean => /^(?!\.\.?$)[^/\0]+$/.test(text)

const isSubpath = (text: string): boolean => text === "" || text.split("/").every(isName)

const publishedSchema = once(() => {
  const name = Schema.String.pipe(Schema.filter(isName, { description: "the name of a file" }))
  const subpath = Schema.String.pipe(Schema.filter(isSubpath, { description: "a path below the package" }))
  const content = Schema.Union(Schema.String, Schema.Struct({ base64: Schema.String }))
  return Schema.Struct({
    file: name,
    combined: Schema.optional(Schema.Boolean),
    definition: content,
    includes: Schema.optional(Schema.Record({ key: name, value: content })),
    parts: Schema.Array(Schema.Struct({ subpath, ...objectRefFields(), needs: Schema.optional(Schema.Array(subpath)) }))
  })
})

/** The same package always gives the same text, and so the same id. */
export const writePublished = ({ file, combined, definition, includes = {}, parts }: Published): string =>
  JSON.stringify({
    file,
    combined: combined || undefined,
    definition,
    includes: Object.keys(includes).length > 0 ? includes : undefined,
    parts: parts
      .toSorted((a, b) => compareText(a.subpath, b.subpath))
      .map(({ subpath, hash, size, needs }) => ({ subpath, hash, size, needs: needs?.length ? needs : undefined }))
  })

/** For a line that `writePublished` made here. A publish looks at thousands, so it is not checked again. */
export const partsOfOwn = ({ json }: ShardLine): ReadonlyArray<Part> => (JSON.parse(json) as Published).parts

const USUAL_START = '{"file":"package.py","definition":"'

/** A launch decodes a line for each package, and the schema was a twentieth of its time. Most lines have this shape. */
const usualPublished = (json: string): Published | undefined => {
  if (!json.startsWith(USUAL_START)) return undefined
  const { file, definition, parts, ...rest } = Either.getOrElse(
    Either.try(() => JSON.parse(json)),
    () => ({})
  )
  const isPart = (part: Part | null) =>
    typeof part?.subpath === "string" &&
    isSubpath(part.subpath) &&
    typeof part.hash === "string" &&
    isHash(part.hash) &&
    Number.isSafeInteger(part.size) &&
    part.size >= 0 &&
    part.needs === undefined
  const isUsual = file === "package.py" && typeof definition === "string" && Object.keys(rest).length === 0
  return isUsual && Array.isArray(parts) && parts.every(isPart) ? { file, definition, parts } : undefined
}

export const publishedIn = ({ json }: Pick<ShardLine, "json">): Either.Either<Published, string> => {
  const usual = usualPublished(json)
  return usual ? Either.right(usual) : Either.mapLeft(decodeJson(publishedSchema(), json), describeMismatch)
}

export const bytesOf = (content: Content): Uint8Array =>
  typeof content === "string"
    ? new TextEncoder().encode(content)
    : Uint8Array.from(atob(content.base64), (character) => character.charCodeAt(0))

export const contentOf = (bytes: Uint8Array): Content => {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes)
  } catch {
    return { base64: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) }
  }
}
