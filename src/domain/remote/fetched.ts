// The folder of fetched payloads. `NAME/ID` holds a package's base, and beside it an empty file for each part that is whole.
import type { Variant } from "../package/package.ts"
import { qualifiedName } from "../requirement/requirement.ts"
import { quickHash } from "../text/hash.ts"
import { baseName, joinPath, liesIn, parentFolder } from "../text/path.ts"
import type { RemoteOrigin } from "./origin.ts"
import type { Part } from "./shard.ts"

export const PAYLOADS = "payloads-v1"

/** Says that the definition is in the base, and that nobody is removing the package. Its date is that of a use. */
export const READY = ".ready"

export const STAGE = ".stage"

/** The parts of one package that some variants need. */
export interface Wanted {
  readonly name: string
  readonly base: string
  readonly origin: RemoteOrigin
  readonly parts: ReadonlyArray<Part>
}

export const idOf = (folder: string): string => baseName(folder)

export const topOf = (folder: string): string => parentFolder(parentFolder(folder))

export const markerOf = ({ hash, size, subpath }: Part): string =>
  `.part-${hash}-${quickHash(subpath).toString(36)}-${size}`

/** Undefined for any other name. */
export const sizeInMarker = (name: string): number | undefined => {
  const size = /^\.part-.*-(\d+)$/.exec(name)?.[1]
  return size === undefined ? undefined : Number(size)
}

export const placeOfPart = (base: string, { subpath }: Part): string => (subpath ? joinPath(base, subpath) : base)

/** The packages that the paths in a text lead into. */
export const idsIn = (text: string): Array<string> => text.match(/(?<=\/)[\da-f]{16}(?=\/)/g) ?? []

/** A root with no part of its own may be a link, in a part above it. */
const partsFor = (parts: ReadonlyArray<Part>, root: string): Array<Part> => {
  const hasOwn = parts.some(({ subpath }) => subpath === root)
  const first = parts.filter(({ subpath }) => subpath === "" || (hasOwn ? subpath === root : liesIn(root, subpath)))
  const needed = new Set(first.flatMap(({ subpath, needs = [] }) => [subpath, ...needs]))
  return parts.filter(({ subpath }) => needed.has(subpath))
}

export const wantedBy = (variants: ReadonlyArray<Variant>): Array<Wanted> => {
  const wanted = new Map<string, Wanted>()
  for (const { package: pkg, subpath } of variants) {
    const { remote: origin, base } = pkg
    if (!origin || base === null) continue
    const parts = new Set([...(wanted.get(base)?.parts ?? []), ...partsFor(origin.parts, subpath ?? "")])
    wanted.set(base, { name: qualifiedName(pkg.name, pkg.version), base, origin, parts: [...parts] })
  }
  return [...wanted.values()]
}

export interface Stored {
  readonly folder: string
  readonly size: number
  readonly lastUse: number
}

/** Those that may go, with the one that was used longest ago first. */
export const inOrderOfEviction = (stored: ReadonlyArray<Stored>, inUse: ReadonlySet<string>): Array<Stored> =>
  stored.filter(({ folder }) => !inUse.has(idOf(folder))).sort((a, b) => a.lastUse - b.lastUse)
