// Builds one source whose files have been extracted and whose dependencies are in place, and records it.

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { InvalidVariable } from "../../../domain/config/variables.ts"
import { wantedName } from "../../../domain/home/identity.ts"
import { type Install, storedDependencies } from "../../../domain/home/installs.ts"
import { FORMAT, type InstallRecord } from "../../../domain/home/records.ts"
import type { Written } from "../../../domain/manifest/flags.ts"
import { flagValue, hasFlag, type InvalidSource } from "../../../domain/manifest/source.ts"
import type { LocatedSource } from "../../../domain/manifest/sourceList.ts"
import { expandAll } from "../../../domain/manifest/variables.ts"
import { originKey, shownOrigin } from "../../../domain/source/origin.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import type { ArchiveError } from "../../../services/Archive.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { say } from "../../site/messages.ts"
import { removeUpTo } from "../../support/files/files.ts"
import { replaceLink } from "../../support/files/replace.ts"
import { build } from "../build/build.ts"
import { findHook, readDependencyList, recipeStep } from "../build/hooks.ts"
import type { BuildError, Job } from "../build/job.ts"
import { kegFor, switchKeg } from "../build/systemPackages.ts"
import type { Material } from "../fetch/material.ts"
import { freshName, type Home, type HomeServices, inHome } from "../home/home.ts"
import { withLock } from "../home/locks.ts"
import { conform } from "../home/sharing.ts"
import type { targetPythonVersion } from "../home/targetPython.ts"
import { findDestination, placeInstall, repair, writeRecord } from "../installRecords/place.ts"
import { definitionIn } from "./packageDefinition.ts"

export interface Extracted {
  readonly home: Home
  readonly source: LocatedSource
  readonly material: Material
  readonly folder: string
  readonly definition?: InstallRecord["definition"]
  /** What the package lists as its dependencies, and where. */
  readonly list?: { readonly file: string; readonly dependencies: ReadonlyArray<Written> } | undefined
}

export interface Circumstances {
  readonly inputs: string
  readonly prefixes: Environment
  readonly python: typeof targetPythonVersion
  readonly force: boolean
}

/** Two sources whose installs could meet have the same lock. */
const withInstallLock = (home: Home, installName: string) =>
  withLock(home, `the installs of ${installName.split("/")[0]}`)

const jobFor = (
  { home, source, material, folder }: Extracted,
  install: string,
  prefix: string,
  prefixes: Environment
) =>
  Effect.map(Host, (host): Job => {
    const expansion = { environment: { ...host.environment, VEE: home.root }, prefixes }
    // The caller's DESTDIR would send an install out of the home.
    const { DESTDIR: _, ...inherited }: Environment = expansion.environment
    const environment = {
      ...inherited,
      ...expandAll(source.environ, expansion),
      VEE_PACKAGE_NAME: source.name,
      VEE_PACKAGE_VERSION: material.version,
      VEE_PACKAGE_PATH: material.path,
      VEE_BUILD_PATH: folder,
      VEE_INSTALL_NAME: install.slice(inHome(home, "installs").length + 1),
      VEE_INSTALL_PATH: prefix
    }
    return { home, source, material, folder, log: `${folder}.log`, prefix, expansion, environment }
  })

/** Into a new folder of `builds`, which stays only if this succeeds. */
export const extract = (
  home: Home,
  source: LocatedSource,
  material: Material
): Effect.Effect<Extracted, ArchiveError | BuildError | InvalidSource | InvalidVariable, HomeServices> =>
  Effect.gen(function* () {
    const name = wantedName(source, material.version)
    const folder = inHome(home, "builds", `${name}/${yield* freshName}`)
    const extracted = { home, source, material, folder }
    const job = yield* jobFor(extracted, inHome(home, "installs", name), inHome(home, "installs", name), {})
    const byRecipe = recipeStep(job, "extract", material.kind === "folder" ? material.path : folder)
    yield* (yield* Fs).makeFolder(folder)
    const extracting: Effect.Effect<void, ArchiveError | BuildError, HomeServices> =
      byRecipe ?? material.extract(folder)
    yield* Effect.onError(extracting, () => Effect.ignore(removeUpTo(inHome(home, "builds"), folder)))
    yield* conform(home.root, folder, "untouched")
    const file = yield* findHook(source, folder, "manifest-txt")
    const list = file ? { file, dependencies: yield* readDependencyList(file) } : undefined
    return { ...extracted, list, definition: yield* definitionIn(home, folder, file) }
  })

const claimFor = (
  { source, material, folder, definition }: Extracted,
  { inputs, prefixes }: Circumstances,
  time: number
): InstallRecord => ({
  format: FORMAT,
  state: "building",
  name: source.name,
  version: material.version,
  url: shownOrigin(source.origin),
  originKey: originKey(source.origin),
  pin: source.pin,
  etag: flagValue(source, "etag"),
  inputs,
  content: material.content,
  stamp: material.stamp,
  checksum: material.checksum,
  prefixes,
  dependencies: [],
  definition,
  cache: material.isCached ? material.path : undefined,
  build: folder,
  time
})

export const installOne = (
  extracted: Extracted,
  circumstances: Circumstances
): Effect.Effect<Install, BuildError, HomeServices> => {
  const { home, source, material, list } = extracted
  const wanted = wantedName(source, material.version)
  return Effect.gen(function* () {
    const claim = claimFor(extracted, circumstances, yield* Clock.currentTimeMillis)
    const { folder, present } = yield* findDestination(home, wanted, claim, circumstances.python, circumstances.force)
    // Another command built it meanwhile.
    if (present && !circumstances.force)
      return yield* Effect.as(removeUpTo(inHome(home, "builds"), extracted.folder), { folder, record: present })

    const isKeg = hasFlag(source, "pseudo-homebrew")
    const target = isKeg ? yield* kegFor(home, source.name, material.version) : folder
    const job = yield* jobFor(extracted, folder, target, circumstances.prefixes)
    yield* say(`installing ${source.name} ${material.version} from ${claim.url}`)
    const record = yield* Effect.gen(function* () {
      if (!present) yield* writeRecord({ folder, record: claim })
      const { installer, python, dependencies = [] } = yield* build(job)
      if (present) yield* writeRecord({ folder, record: { ...present, state: "replacing" } })
      const whole: InstallRecord = {
        ...claim,
        state: "installed",
        python,
        ...storedDependencies(list?.dependencies ?? dependencies, list?.file)
      }
      const finish = isKeg ? Effect.andThen(replaceLink(folder, target), switchKeg(job)) : Effect.void
      yield* placeInstall({ folder, record: whole }, target, installer, finish)
      return whole
    }).pipe(
      Effect.onError(() => Effect.ignore(repair(home, folder))),
      Effect.ensuring(Effect.ignore(conform(home.root, extracted.folder, "untouched")))
    )
    yield* replaceLink(inHome(home, "opt", source.name), folder)
    return { folder, record }
  }).pipe(withInstallLock(home, wanted))
}

/** Notes what a fetch has shown of an install, so that the next run need not read its source again. */
export const refreshRecord = (home: Home, { folder, record }: Install, material: Material | undefined) => {
  const { stamp = record.stamp, checksum = record.checksum } = material ?? {}
  if (stamp === record.stamp && checksum === record.checksum) return Effect.void
  return Effect.flatMap(repair(home, folder), (now) =>
    now?.time === record.time ? writeRecord({ folder, record: { ...now, stamp, checksum } }) : Effect.void
  ).pipe(withInstallLock(home, folder.slice(inHome(home, "installs").length + 1)))
}
