// What surrounds a build that installs: it writes in place, so the package is shown only afterwards.
import * as Effect from "effect/Effect"
import type { VariantBuild } from "../../../domain/build/plan.ts"
import { readTests } from "../../../domain/build/tests.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { pathsBelow, stepsTo } from "../../../domain/package/ownership.ts"
import { variantName } from "../../../domain/package/package.ts"
import { baseOf, familyOf, type PackagePlace, rootOf } from "../../../domain/package/place.ts"
import type { Portable } from "../../../domain/package/portable.ts"
import { absolutePath, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { listed } from "../../../domain/text/words.ts"
import { Fs } from "../../../services/Fs.ts"
import { familyEntriesOf, subpathsUnderWay } from "../../resolving/repository/neighbours.ts"
import { searchPath } from "../../resolving/resolve/inputs.ts"
import { temporaryFolder } from "../../site/machine/contextFolders.ts"
import { say, warn } from "../../site/messages.ts"
import { valueOfAttribute } from "../../site/python/attributeOf.ts"
import type { Site } from "../../site/site.ts"
import { statsOf } from "../../support/files/files.ts"
import { putFile } from "../../support/files/replace.ts"
import { copyVariant } from "../copy/copyVariant.ts"
import { changingVariant, type Includes, recordVariant, writeIncludes } from "../store/store.ts"
import { unbuiltVariant } from "./environment.ts"
import { runTests } from "./runTests.ts"
import {
  leadsIntoSource,
  requireApartFromSource,
  withoutOutwardLinks,
  withoutStrayDefinitions
} from "./sourceGuards.ts"

export interface Installing {
  readonly job: VariantBuild
  readonly place: PackagePlace
  readonly portable: Portable
}

const includedModules = ({ settings }: Site, { code }: Portable) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const includes = new Map<string, Uint8Array | string>()
    const decorators = Object.values(code).flatMap((text) => text.match(/^@include\([^)]*\)/gm) ?? [])
    for (const name of new Set(decorators.flatMap((text) => text.match(/(?<=["'])\w+(?=["'])/g) ?? []))) {
      const folder = settings.package_definition_python_path
      if (!folder)
        return yield* new Refusal({
          code: "not-configured",
          problem: `@include needs the module ${name}`,
          hint: "name its folder in package_definition_python_path"
        })
      const file = absolutePath(folder, `${name}.py`)
      includes.set(`include/${name}.py`, yield* fs.readBytes(file))
      // rez takes the module only if its hash lies beside it.
      includes.set(`include/${name}.sha1`, (yield* fs.digests([file], "sha1")).join(""))
    }
    return includes satisfies Includes
  })

/** The tests see the variant through a repository of links, which no other resolve knows of. */
const testBeforeShowing = (site: Site, { job, place, portable }: Installing, includes: Includes) =>
  Effect.gen(function* () {
    if (!portable.data.tests && !portable.code.tests) return
    const occasion = job.type === "central" ? "pre_release" : "pre_install"
    // A late `tests` may need the modules as well.
    if (portable.code.tests?.includes("@include")) yield* writeIncludes(site, baseOf(place), includes)
    const variant = yield* unbuiltVariant(site, job, place, portable, ".package-as-installed.py")
    const tests = (yield* readTests(variant.package, yield* valueOfAttribute(site, variant, "tests"))).filter(
      ({ runOn }) => runOn.includes(occasion)
    )
    if (tests.length === 0) return
    const trial = yield* (yield* Fs).realPath(yield* temporaryFolder(site))
    const copy = yield* copyVariant(site, variant, trial, { shallow: true })
    yield* writeIncludes(site, baseOf({ ...place, location: trial }), includes)
    const paths = [trial, ...(yield* searchPath(site, { noLocal: job.type === "central" }))]
    const options = { paths, stopOnFail: true, announcedAs: variantName(variant) }
    const results = copy ? yield* runTests(site, copy.package, tests, options) : []
    const failed = results.filter(({ outcome }) => outcome === "failed").map(({ name }) => name)
    if (failed.length > 0)
      return yield* new Refusal({
        code: "test-failed",
        problem: `the ${occasion} test ${listed(failed)} failed`,
        hint: "the variant was not installed"
      })
  }).pipe(Effect.scoped)

/** A release under a strict umask would otherwise go unnoticed until others fail to launch it. */
const warnIfClosed = ({ settings }: Site, { job, place }: Installing) =>
  Effect.gen(function* () {
    const folders = [familyOf(place), ...stepsTo(job.subpath).map((step) => rootOf(place, step))]
    const [repository, ...stats] = yield* statsOf([place.location, ...folders])
    const closed = folders.find((_, i) => ((stats[i]?.mode ?? 0o755) & 0o055) === 0)
    if (closed && (repository?.mode ?? 0) & 0o055)
      yield* warn(settings, `only its owner can read ${closed}; if others need it, check your umask and use chmod`)
  }).pipe(Effect.ignore)

/** Gives the variant, or nothing if another release has installed it meanwhile. If the build fails, all is as it was. */
export const installBuilt = <E, R>(site: Site, installing: Installing, build: Effect.Effect<unknown, E, R>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { job, place, portable } = installing
    const installation = { location: place.location, portable, key: job.key }
    const source = parentFolder(job.file)
    const includes = yield* includedModules(site, portable)
    yield* requireApartFromSource(baseOf(place), source)
    const variant = yield* changingVariant(
      site,
      installation,
      (change, plan) =>
        Effect.gen(function* () {
          if (plan.isInstalled && job.type === "central") return undefined
          const variants = pathsBelow(job.subpath, [...plan.subpaths, ...(yield* subpathsUnderWay(place))])
          const versions = pathsBelow(job.subpath, yield* familyEntriesOf(site, place))
          // A rebuild may well empty its root, so the variants below it are saved too.
          const entries = yield* change.open([...versions, ...(plan.isInstalled ? [] : variants)])
          yield* build.pipe(
            Effect.andThen(requireApartFromSource(baseOf(place), source)),
            withoutOutwardLinks(job.installPath, entries, variants),
            withoutStrayDefinitions(site, job)
          )
          yield* fs.makeFolder(job.installPath)
          yield* putFile(
            joinPath(job.installPath, "build.rxt"),
            yield* fs.readBytes(joinPath(job.buildPath, "build.rxt"))
          )
          if (job.key)
            yield* putFile(
              joinPath(job.installPath, "variant.json"),
              JSON.stringify({ index: job.index, data: job.key }, null, 2)
            )
          yield* testBeforeShowing(site, installing, includes)
          return yield* recordVariant(site, installation, change, includes)
        }),
      !(yield* leadsIntoSource(job.installPath, source))
    )
    if (variant) yield* Effect.andThen(say(`installed ${job.installPath}`), warnIfClosed(site, installing))
    return variant
  })
