// Puts one variant's payload into a repository. Only that variant's own files are copied, and only its own replaced.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { keyOf } from "../../../domain/package/merge.ts"
import { INCLUDES, isNested, pathsBelow, stepsTo } from "../../../domain/package/ownership.ts"
import { type Variant, variantName, variantOf } from "../../../domain/package/package.ts"
import { type PackagePlace, placeFor, rootOf } from "../../../domain/package/place.ts"
import { type Portable, portableOf, withChanges } from "../../../domain/package/portable.ts"
import type { Attributes } from "../../../domain/python/value.ts"
import { bytesOf } from "../../../domain/remote/shard.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { joinPath, liesIn } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { fetchPayloads } from "../../resolving/payloads/fetchPayloads.ts"
import {
  familyEntriesOf,
  sharedEntriesOf,
  subpathsOf,
  subpathsUnderWay
} from "../../resolving/repository/neighbours.ts"
import { undoAbandoned } from "../../resolving/repository/unfinished.ts"
import { currentSeconds } from "../../site/machine/clock.ts"
import { debug } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { exists, realPathOf, statOf } from "../../support/files/files.ts"
import type { BothTrees, FolderChange } from "../../support/files/folderChange.ts"
import { makeFolderLike } from "../../support/files/replace.ts"
import {
  changingVariant,
  type Includes,
  type Installation,
  planVariant,
  recordAlone,
  recordVariant,
  type VariantPlan
} from "../store/store.ts"
import { copyMode, copyPayload, endOfLink, type PayloadOptions } from "./copyPayload.ts"

export interface CopyVariantOptions extends PayloadOptions {
  readonly keepTimestamp?: boolean
  /** Such as another name or version. */
  readonly changes?: Attributes
  readonly changedCode?: Portable["code"]
  /** Install only the definition. */
  readonly skipPayload?: boolean
  /** Replace a variant that is there, or files of another variant that are in the way. */
  readonly overwrite?: boolean
}

/** The paths below the root at `subpath` that are not that variant's. `subpaths` are those of the package's variants. */
const foreignPaths = (
  site: Site,
  place: PackagePlace,
  subpath: string,
  subpaths: ReadonlyArray<string>,
  hasVariants: boolean
) =>
  Effect.gen(function* () {
    const shared = [...sharedEntriesOf(site, hasVariants), ...(yield* familyEntriesOf(site, place))]
    return pathsBelow(subpath, [...subpaths, ...(yield* subpathsUnderWay(place)), ...shared])
  })

/** Refuses a payload that would destroy the files it links to, or those of the variant whose root it lies in. */
const checkPayload =
  (plan: VariantPlan, overwrite: boolean) =>
  ({ stage, fresh, old }: BothTrees) =>
    Effect.gen(function* () {
      if (old.length === 0) return
      const realRoot = yield* realPathOf(plan.root)
      for (const { path } of fresh.filter(({ target }) => target?.startsWith("/"))) {
        const end = yield* endOfLink(joinPath(stage, path))
        if (end !== undefined && liesIn(end, joinPath(realRoot, path)))
          return yield* new Refusal({
            code: "would-lose-files",
            problem: `${end} would be replaced by a link to itself`,
            hint: "the source is a shallow copy of the destination; copy it with cp --follow-symlinks"
          })
      }
      if (overwrite || !isNested(plan.subpath, plan.subpaths)) return
      const kinds = new Map(old.map(({ path, kind }) => [path, kind]))
      const taken = fresh.find(({ path, kind }) => kinds.has(path) && (kind !== "folder" || kinds.get(path) !== kind))
      if (taken)
        return yield* new Refusal({
          code: "would-lose-files",
          problem: `${joinPath(plan.root, taken.path)} is there already, among the files of another variant`,
          hint: "cp --overwrite replaces it"
        })
    })

/** A variant that was installed loses the files that the new payload lacks. Whatever else is in its root stays. */
const placePayload = <E, R>(
  site: Site,
  { key }: Installation,
  { change, plan, overwrite = false }: { change: FolderChange; plan: VariantPlan; overwrite?: boolean | undefined },
  fill: (stage: string) => Effect.Effect<unknown, E, R>
) =>
  Effect.gen(function* () {
    const keep = yield* foreignPaths(site, plan.place, plan.subpath, plan.subpaths, key !== null)
    const check = checkPayload(plan, overwrite)
    yield* change.replace(fill, { keep, merge: !plan.isInstalled, check })
  })

/** The folder of a variant's files. A package of a combined family file has none. */
export const payloadOf = (variant: Variant) =>
  Effect.gen(function* () {
    const { root } = variantOf(variant.package, variant.index)
    if (root === null || (yield* statOf(root))?.kind === "folder") return root
    return yield* new Refusal({
      code: "payload-missing",
      problem: `the files of ${variantName(variant)} are missing: there is no folder ${root}`,
      hint: "mount or rebuild it, or make that folder if the variant has no files"
    })
  })

export const includesOf = (base: string | null) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const includes = new Map<string, Uint8Array>()
    const folder = base && joinPath(base, INCLUDES)
    for (const { path, kind } of folder && (yield* exists(folder)) ? yield* fs.walk(folder) : [])
      if (kind !== "folder") includes.set(path, yield* fs.readBytes(`${folder}/${path}`))
    return includes satisfies Includes
  })

/** The folders on the way to the copy's root that are to take the modes of the original's. */
const foldersToMatch = (base: string, subpath: string, plan: VariantPlan) =>
  Effect.gen(function* () {
    const steps = subpath === plan.subpath ? stepsTo(subpath) : [""]
    const pairs = steps.map((step) => ({ from: joinPath(base, step), to: rootOf(plan.place, step) }))
    if (subpath !== plan.subpath) pairs.push({ from: joinPath(base, subpath), to: plan.root })
    const isShared = pathsBelow(plan.subpath, plan.subpaths).length > 0 || plan.place.version.text === ""
    return yield* Effect.filter(pairs, ({ to }) =>
      Effect.map(exists(to), (isThere) => !isThere || (to === plan.root && plan.isInstalled && !isShared))
    )
  })

/** Copies a variant into the repository at `location`. Gives the copy, or nothing if it is there and must stay. */
export const copyVariant = (site: Site, variant: Variant, location: string, options: CopyVariantOptions = {}) =>
  Effect.gen(function* () {
    const { package: pkg, index } = variant
    const stamp: Attributes = options.keepTimestamp ? {} : { timestamp: yield* currentSeconds }
    const portable = withChanges(yield* portableOf(pkg), {
      data: { ...stamp, ...options.changes },
      code: options.changedCode ?? {}
    })
    const installation = { location, portable, key: keyOf(variant) }
    if (!options.skipPayload) yield* fetchPayloads(site, [variant])
    const source = options.skipPayload ? null : yield* payloadOf(variant)
    const subpath = variantOf(pkg, index).subpath ?? ""
    const leaveOut = source ? yield* foreignPaths(site, pkg, subpath, yield* subpathsOf(pkg), index !== null) : []
    const includes = yield* includesOf(pkg.base)
    for (const [name, content] of Object.entries(pkg.remote?.includes ?? {}))
      includes.set(`include/${name}`, bytesOf(content))
    return yield* changingVariant(site, installation, (change, plan) =>
      Effect.gen(function* () {
        if (plan.isInstalled && !options.overwrite) return undefined
        if (options.skipPayload) return yield* recordAlone(site, installation, change, includes)
        yield* debug(site.settings, "debug_resources", `copying ${variant.root} to ${plan.root}`)
        const folders = pkg.base ? yield* foldersToMatch(pkg.base, subpath, plan) : []
        yield* placePayload(site, installation, { change, plan, overwrite: options.overwrite }, (stage) =>
          Effect.gen(function* () {
            // What is private must not be open to others on its way either.
            for (const { from, to } of folders) if (!(yield* exists(to))) yield* makeFolderLike(to, from)
            if (source) yield* makeFolderLike(stage, source)
            if (source) yield* copyPayload(source, stage, leaveOut, options)
          })
        )
        const copy = yield* recordVariant(site, installation, change, includes)
        for (const { from, to } of folders.reverse()) yield* copyMode(from, to)
        return copy
      })
    )
  })

/** Installs a variant whose files `fill` makes, unless it is there already. */
export const installPayload = <E, R>(
  site: Site,
  { location, portable, key }: Installation,
  fill: (root: string) => Effect.Effect<unknown, E, R>
) =>
  Effect.gen(function* () {
    const data = { ...portable.data, timestamp: yield* currentSeconds }
    const installation = { location, portable: { ...portable, data }, key }
    yield* undoAbandoned(site, placeFor(location, portable))
    const { place, root, isInstalled } = yield* planVariant(site, installation)
    const name = qualifiedName(place.name, place.version)
    if (isInstalled) return { name, root, isNew: false }
    return yield* changingVariant(site, installation, (change, plan) =>
      Effect.gen(function* () {
        if (plan.isInstalled) return { name, root, isNew: false }
        yield* placePayload(site, installation, { change, plan }, fill)
        yield* recordVariant(site, installation, change)
        return { name, root, isNew: true }
      })
    )
  })
