// The state of a package's files, taken before any of them is read.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { INCLUDES, stepsTo } from "../../../domain/package/ownership.ts"
import { baseOf } from "../../../domain/package/place.ts"
import { INCLUDED_MODULES } from "../../../domain/remote/parts.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs, type Stat, type TreeEntry } from "../../../services/Fs.ts"
import type { Codec } from "../../../services/Packer.ts"
import { TICK_MILLISECONDS } from "../../resolving/cache/Witness.ts"
import { familyEntriesOf } from "../../resolving/repository/neighbours.ts"
import type { Site } from "../../site/site.ts"
import { namesIn, statOf, statsOf } from "../../support/files/files.ts"
import type { Work } from "./Destination.ts"
import type { Installed } from "./sources.ts"

export interface Survey {
  readonly entries: ReadonlyArray<TreeEntry>
  /** The names of the included modules. */
  readonly includes: ReadonlyArray<string>
  readonly stamp: string
  /** A file that changed later could change again, and keep its dates. */
  readonly settledBefore: number
  readonly isSettled: boolean
}

/** A folder's dates are left out: what it holds is listed anyway. The inode tells of a folder that was swapped. */
export const stampOfEntries = ({ digest }: Codec, kind: string, entries: ReadonlyArray<TreeEntry>): string => {
  const facts = entries.map(({ path, kind, mode, size, modified, changed, inode, target }) =>
    kind === "file" ? [path, mode, size, modified, changed, inode] : [path, kind, mode, target]
  )
  return digest(kind + JSON.stringify(facts)).slice(0, 32)
}

export const areSettled = (entries: ReadonlyArray<TreeEntry>, settledBefore: number): boolean =>
  entries.every(({ kind, changed }) => kind !== "file" || changed <= settledBefore)

const entryOf = (path: string, { kind, size, mode, modified, changed, inode }: Stat): TreeEntry => ({
  path,
  kind,
  size: kind === "file" ? size : 0,
  mode,
  modified,
  changed,
  inode
})

/** Those of a shallow copy are reached through links. */
const includesOf = (base: string) =>
  Effect.gen(function* () {
    const folder = joinPath(base, INCLUDED_MODULES)
    const names = yield* namesIn(folder)
    const stats = yield* statsOf(names.map((name) => joinPath(folder, name)))
    return names.flatMap((name, i) => (stats[i]?.kind === "file" ? entryOf(name, stats[i]) : []))
  })

export const surveyOf = (site: Site, codec: Codec, installed: Installed): Work<Survey> =>
  Effect.gen(function* () {
    const base = baseOf(installed)
    const settledBefore = (yield* Clock.currentTimeMillis) - TICK_MILLISECONDS
    const others = installed.version.text === "" ? yield* familyEntriesOf(site, installed) : []
    const entries = yield* (yield* Fs).walk(base, undefined, others)
    const isLinked = entries.some(({ path, kind }) => path === installed.file && kind === "link")
    const definition = isLinked ? yield* statOf(joinPath(base, installed.file)) : undefined
    const includes = entries.some(({ path }) => path === INCLUDES) ? yield* includesOf(base) : []
    const all = [...entries, ...(definition ? [entryOf("", definition)] : []), ...includes]
    return {
      entries,
      includes: includes.map(({ path }) => path),
      stamp: stampOfEntries(codec, `package ${installed.file}`, all),
      settledBefore,
      isSettled: areSettled(all, settledBefore)
    }
  })

/**
 * A reader unpacks a variant into a real folder, so a link at or above a root gives way to what it leads to. The result
 * is `entries` itself if there is no such link.
 */
export const throughLinkedRoots = (base: string, entries: ReadonlyArray<TreeEntry>, subpaths: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    let all = entries
    for (const path of new Set(subpaths.flatMap(stepsTo))) {
      const at = all.findIndex((entry) => entry.path === path && entry.kind === "link")
      if (at < 0) continue
      const stat = yield* statOf(joinPath(base, path))
      const below = stat?.kind === "folder" ? yield* (yield* Fs).walk(joinPath(base, path)) : undefined
      const found = stat && below && [entryOf(path, stat), ...below.map((e) => ({ ...e, path: `${path}/${e.path}` }))]
      all = [...all.slice(0, at), ...(found ?? []), ...all.slice(at + 1)]
    }
    return all
  })
