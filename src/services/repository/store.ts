// Writing to a repository, in step with any rez that writes to it too.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { InvalidFile } from "../../domain/errors.ts"
import { definitionPathsIn } from "../../domain/package/layout.ts"
import { checkJoinable, indexOfVariant, type VariantKey, withVariant } from "../../domain/package/merge.ts"
import { packageAt, subpathOf, type Variant } from "../../domain/package/package.ts"
import { type Portable, portableOf, writePackagePy } from "../../domain/package/portable.ts"
import { parseRequirements, qualifiedName } from "../../domain/requirement/requirement.ts"
import { joinPath, parentFolder } from "../../domain/text/path.ts"
import { firstFreeName } from "../../domain/text/words.ts"
import { type Version, versionOf } from "../../domain/version/version.ts"
import { Fs } from "../Fs.ts"
import { exists, namesIn, statOf } from "../files/files.ts"
import { replaceFile } from "../files/replace.ts"
import type { Site } from "../site/site.ts"
import { variantOf } from "./locateVariant.ts"
import { withPackageLock } from "./packageLock.ts"
import { readDefinitions } from "./readDefinitions.ts"

/** Where a package is, or is to be. */
export interface Slot {
  readonly location: string
  readonly name: string
  readonly version: Version
}

export const slotFor = (location: string, { data }: Portable): Slot => ({
  location,
  name: String(data.name),
  version: versionOf(String(data.version ?? ""))
})

export const familyOf = ({ location, name }: Slot): string => joinPath(location, name)

export const baseOf = (slot: Slot): string =>
  slot.version.text === "" ? familyOf(slot) : joinPath(familyOf(slot), slot.version.text)

export const markerOf = (slot: Slot, kind: "building" | "ignore"): string =>
  joinPath(familyOf(slot), `.${kind}${slot.version.text}`)

/** rez's caches go by the date of a family's folder. */
export const announceChange = (slot: Slot) =>
  Effect.flatMap(Effect.all([Fs, Clock.currentTimeMillis]), ([fs, now]) => Effect.ignore(fs.touch(familyOf(slot), now)))

/** As it is on disk now, whether or not it is ignored. */
export const installedIn = (site: Site, slot: Slot) =>
  Effect.gen(function* () {
    const base = baseOf(slot)
    const definition = (yield* readDefinitions(site, definitionPathsIn(site.settings, base))).find(Boolean)
    if (definition instanceof InvalidFile) return yield* definition
    return definition && packageAt(slot, base, definition)
  })

/** Where a variant's payload goes, and whether the variant is there already. Fails if it cannot join what is there. */
export const planVariant = (site: Site, location: string, portable: Portable, key: VariantKey) =>
  Effect.gen(function* () {
    const slot = slotFor(location, portable)
    const found = yield* installedIn(site, slot)
    const installed = found && (yield* portableOf(found))
    yield* checkJoinable(installed, portable, key, baseOf(slot))
    const subpath = key ? subpathOf({ attributes: portable.data }, yield* parseRequirements(key)) : ""
    const isInstalled = installed !== undefined && indexOfVariant(installed, key) !== undefined
    return { slot, installed, isInstalled, subpath, root: subpath ? joinPath(baseOf(slot), subpath) : baseOf(slot) }
  })

/** Does work in a package's folder. Until it has a definition, a marker keeps rez from stumbling over it. */
export const workingIn =
  (site: Site, slot: Slot) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    Effect.gen(function* () {
      const [fs, base] = [yield* Fs, baseOf(slot)]
      yield* fs.makeFolder(familyOf(slot))
      if (slot.version.text !== "" && !(yield* exists(base))) yield* fs.writeText(markerOf(slot, "building"), "")
      const mode = (yield* statOf(base))?.mode ?? 0o700
      if (mode & 0o200 || !site.settings.make_package_temporarily_writable) return yield* work
      yield* fs.setMode(base, mode | 0o200)
      return yield* Effect.ensuring(work, Effect.ignore(fs.setMode(base, mode)))
    })

const addShortLink = ({ settings }: Site, base: string, subpath: string) =>
  Effect.gen(function* () {
    if (!settings.use_variant_shortlinks || !settings.variant_shortlinks_dirname) return
    const [fs, folder] = [yield* Fs, joinPath(base, settings.variant_shortlinks_dirname)]
    const names = yield* namesIn(folder)
    if ((yield* Effect.forEach(names, (name) => fs.readLink(joinPath(folder, name)))).includes(`../${subpath}`)) return
    yield* fs.makeFolder(folder)
    yield* fs.makeLinks([[joinPath(folder, firstFreeName(new Set(names))), `../${subpath}`]])
  })

/** Makes a variant whose payload is in place visible, by one rename. The definition is read again under the lock. */
export const recordVariant = (site: Site, location: string, portable: Portable, key: VariantKey) =>
  withPackageLock(
    site,
    slotFor(location, portable)
  )(
    Effect.gen(function* () {
      const fs = yield* Fs
      const { slot, installed, subpath, root } = yield* planVariant(site, location, portable, key)
      const merged = withVariant(installed, portable, key)
      const [file = "", ...others] = definitionPathsIn(site.settings, baseOf(slot))
      yield* fs.makeFolder(root)
      if (key && portable.data.hashed_variants) yield* addShortLink(site, baseOf(slot), subpath)
      yield* replaceFile(file, writePackagePy({ ...merged, data: { ...merged.data, format_version: 2 } }))
      yield* Effect.forEach([...others, markerOf(slot, "building")], (path) => Effect.ignore(fs.remove(path)))
      yield* announceChange(slot)
      const pkg = yield* installedIn(site, slot)
      if (pkg) return variantOf(pkg, indexOfVariant(merged, key) ?? null) satisfies Variant
      return yield* new InvalidFile({
        file: parentFolder(file),
        problem: `${qualifiedName(slot.name, slot.version)} went as it was installed`,
        hint: "try again"
      })
    })
  )
