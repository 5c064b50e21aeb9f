import * as Effect from "effect/Effect"
import { definitionNamesOf } from "../../domain/package/layout.ts"
import type { VariantKey } from "../../domain/package/merge.ts"
import { type Variant, variantRequirements } from "../../domain/package/package.ts"
import { type Portable, portableOf } from "../../domain/package/portable.ts"
import type { Attributes } from "../../domain/python/value.ts"
import { qualifiedName, textsOf } from "../../domain/requirement/requirement.ts"
import { absolutePath, joinPath, liesIn, parentFolder } from "../../domain/text/path.ts"
import { Fs, type FsError } from "../Fs.ts"
import { entriesIn, exists, statOf } from "../files/files.ts"
import { asideOf, replaceFolder } from "../files/replace.ts"
import { currentSeconds } from "../site/clock.ts"
import { debug } from "../site/messages.ts"
import type { Site } from "../site/site.ts"
import { variantOf } from "./locateVariant.ts"
import { baseOf, planVariant, recordVariant, workingIn } from "./store.ts"

export interface CopyOptions {
  readonly keepTimestamp?: boolean
  /** Such as another name or version. */
  readonly changes?: Attributes
  /** Link to each top-level entry of the payload, in place of a copy. */
  readonly shallow?: boolean
  readonly followSymlinks?: boolean
}

export const keyOf = ({ package: pkg, index }: Variant) => {
  const requirements = variantRequirements(pkg, index)
  return requirements ? textsOf(requirements) : null
}

/** Replaces each link below `copy` with what it leads to in `source`. One that leads nowhere, or up its own tree, stays. */
const followLinks = (source: string, copy: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    for (const { path } of (yield* fs.walk(copy)).filter(({ kind }) => kind === "link")) {
      const [target, link] = [yield* fs.realPath(joinPath(source, path)), joinPath(copy, path)]
      const stat = yield* statOf(target)
      if (!stat || liesIn(yield* fs.realPath(parentFolder(joinPath(source, path))), target)) continue
      yield* fs.remove(link)
      if (stat.kind === "folder") yield* Effect.andThen(fs.copyTree(target, link), followLinks(target, link))
      else yield* Effect.andThen(fs.writeText(link, yield* fs.readBytes(target)), fs.setMode(link, stat.mode))
    }
  })

const copyPayload = (source: string | null, aside: string, { shallow, followSymlinks }: CopyOptions) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    yield* fs.makeFolder(aside)
    if (!source || !(yield* exists(source))) return
    if (shallow)
      return yield* fs.makeLinks(
        (yield* entriesIn(source)).map(({ name }) => [joinPath(aside, name), joinPath(source, name)])
      )
    yield* fs.copyTree(source, aside)
    if (followSymlinks) yield* followLinks(source, aside)
  })

/** Has `fill` make a payload aside, and puts it in place. Where the root is the base, the old definition stays in force. */
const placePayload = <E, R>(
  site: Site,
  root: string,
  isBase: boolean,
  fill: (aside: string) => Effect.Effect<void, E, R>
) =>
  Effect.gen(function* () {
    const [fs, aside] = [yield* Fs, yield* asideOf(root)]
    yield* Effect.gen(function* () {
      yield* fill(aside)
      for (const name of isBase ? definitionNamesOf(site.settings) : []) {
        yield* fs.remove(joinPath(aside, name))
        if (yield* exists(joinPath(root, name)))
          yield* fs.writeText(joinPath(aside, name), yield* fs.readBytes(joinPath(root, name)))
      }
      yield* replaceFolder(root, aside)
    }).pipe(Effect.onError(() => Effect.ignore(fs.remove(aside))))
  })

/** Copies a variant into the repository at `location`, over any of the same requirements. */
export const copyVariant = (site: Site, variant: Variant, location: string, options: CopyOptions = {}) =>
  Effect.gen(function* () {
    const { package: pkg, index } = variant
    const { data, code } = yield* portableOf(pkg)
    const stamp: Attributes = options.keepTimestamp ? {} : { timestamp: yield* currentSeconds }
    const [portable, key] = [{ data: { ...data, ...stamp, ...options.changes }, code }, keyOf(variant)]
    const { slot, root, subpath } = yield* planVariant(site, location, portable, key)
    yield* debug(site.settings, "debug_resources", `copying ${variant.root} to ${root}`)
    return yield* workingIn(
      site,
      slot
    )(
      Effect.gen(function* () {
        yield* placePayload(site, root, subpath === "", (aside) =>
          copyPayload(variantOf(pkg, index).root, aside, options)
        )
        const included = pkg.base && subpath !== "" ? absolutePath(pkg.base, ".rez") : undefined
        if (included && (yield* exists(included))) yield* (yield* Fs).copyTree(included, joinPath(baseOf(slot), ".rez"))
        return yield* recordVariant(site, location, portable, key)
      })
    )
  })

/** Installs a variant whose files `fill` makes, unless it is there already. */
export const installPayload = <E, R>(
  site: Site,
  location: string,
  { data, code }: Portable,
  key: VariantKey,
  fill: (root: string) => Effect.Effect<unknown, E, R>
) =>
  Effect.gen(function* () {
    const portable = { data: { ...data, timestamp: yield* currentSeconds }, code }
    const { slot, root, subpath, isInstalled } = yield* planVariant(site, location, portable, key)
    const name = qualifiedName(slot.name, slot.version)
    if (isInstalled) return { name, root, isNew: false }
    const placing = placePayload(site, root, subpath === "", (aside) =>
      Effect.flatMap(Fs, (fs) => Effect.asVoid(Effect.andThen(fs.makeFolder(aside), fill(aside))))
    )
    yield* workingIn(site, slot)(Effect.andThen(placing, recordVariant(site, location, portable, key)))
    return { name, root, isNew: true }
  })
