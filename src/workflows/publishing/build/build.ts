// Builds the variants of a source folder, each in its own resolve and build folder, and installs them if asked.

import * as Effect from "effect/Effect"
import { buildSteps, chooseBuildSystem, chooseVariants, type VariantBuild } from "../../../domain/build/plan.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { variantKeysOf } from "../../../domain/package/merge.ts"
import { subpathOf, type Variant, variantName } from "../../../domain/package/package.ts"
import { baseOf, placeFor } from "../../../domain/package/place.ts"
import type { Attributes } from "../../../domain/python/value.ts"
import { parseRequirements } from "../../../domain/requirement/requirement.ts"
import { quoteLiteral } from "../../../domain/shell/quote.ts"
import type { Task } from "../../../domain/shell/shell.ts"
import { absolutePath, joinPath, liesIn, parentFolder } from "../../../domain/text/path.ts"
import { quoted } from "../../../domain/text/words.ts"
import { Fs } from "../../../services/Fs.ts"
import { prepareLaunch } from "../../launching/launch/launch.ts"
import { runInContext } from "../../launching/launch/runInContext.ts"
import { locationOf } from "../../resolving/repository/location.ts"
import { undoAbandoned } from "../../resolving/repository/unfinished.ts"
import { currentSeconds } from "../../site/machine/clock.ts"
import { say } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { namesIn, realPathOf } from "../../support/files/files.ts"
import { replaceFile } from "../../support/files/replace.ts"
import { planVariant } from "../store/store.ts"
import { buildWithPlugin, type PluginOptions } from "./buildPlugin.ts"
import { buildEnvironment, threadCount, unbuiltVariant } from "./environment.ts"
import { installBuilt } from "./install.ts"
import { asInstalled, type DeveloperPackage, loadDeveloperPackage } from "./source.ts"

export interface BuildOptions extends PluginOptions {
  readonly failGraph?: boolean
  readonly process?: string | undefined
  readonly buildSystem?: string | undefined
  /** The build system, if it is a plug-in. */
  readonly plugin?: string | undefined
  readonly variants: ReadonlyArray<string>
  /** What a release adds to the definition. With it, a variant that is installed already is left alone. */
  readonly release?: Attributes
}

type Environment = Effect.Effect.Success<ReturnType<typeof buildEnvironment>>

/** `build-env` opens a shell in the build's environment, or runs its arguments there. */
const writeScript = (site: Site, job: VariantBuild, { context, launch }: Environment) =>
  Effect.gen(function* () {
    const folder = joinPath(job.buildPath, ".build-env")
    const file = joinPath(job.buildPath, "build-env")
    yield* (yield* Fs).makeFolder(folder)
    const code = `cd ${quoteLiteral(job.buildPath)} || exit\n[ $# -gt 0 ] || set -- bash\n"$@"`
    const { argv } = yield* prepareLaunch(folder, site, context, {
      ...launch,
      shell: "bash",
      task: { _tag: "Code", code }
    })
    yield* replaceFile(file, `#!/bin/sh\nexec ${argv.map(quoteLiteral).join(" ")} "$@"\n`, { executable: true })
    yield* say(`${file} enters the build's environment`)
  })

const planJob = (
  { site, definition, portable }: DeveloperPackage,
  location: string,
  index: number | null,
  options: BuildOptions
) =>
  Effect.gen(function* () {
    const folder = parentFolder(definition.file)
    const key = index === null ? null : (variantKeysOf(portable)[index] ?? [])
    const subpath = key ? subpathOf({ attributes: portable.data }, yield* parseRequirements(key)) : ""
    const top = absolutePath(folder, site.settings.build_directory)
    if ((options.clean || options.release) && liesIn(yield* realPathOf(folder), yield* realPathOf(top)))
      return yield* new Refusal({
        code: "would-lose-files",
        problem: `cleaning ${top} would remove the source`,
        hint: "set build_directory to a folder of its own"
      })
    return {
      file: definition.file,
      data: portable.data,
      index,
      key,
      subpath,
      buildPath: absolutePath(top, subpath),
      installPath: absolutePath(baseOf(placeFor(location, portable)), subpath),
      install: Boolean(options.install && !options.scripts),
      type: options.release ? "central" : "local",
      threads: yield* threadCount(site)
    } as VariantBuild
  })

const buildVariant = (
  outer: Site,
  source: DeveloperPackage,
  location: string,
  index: number | null,
  options: BuildOptions
) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { definition } = source
    const folder = parentFolder(definition.file)
    const { plugin } = options
    const system = plugin
      ? undefined
      : yield* chooseBuildSystem(source.portable.data, yield* namesIn(folder), options.buildSystem)
    const planned = yield* planJob(source, location, index, options)
    const { data, code } = asInstalled(source.portable)
    const installed = { data: { ...data, timestamp: yield* currentSeconds, ...options.release }, code }
    const place = placeFor(location, installed)
    const staysAsItIs = Effect.as(say(`${planned.installPath} has been released already, and stays as it is`), [])
    if (planned.install) {
      yield* undoAbandoned(source.site, place)
      const { isInstalled } = yield* planVariant(source.site, { location, portable: installed, key: planned.key })
      if (isInstalled && options.release) return yield* staysAsItIs
    }

    // @early functions may answer otherwise for the build than for the installed package.
    const objects = { building: true, build_variant_index: index ?? 0, build_variant_requires: planned.key ?? [] }
    const { portable, site: asRead } = source.isComputed ? yield* loadDeveloperPackage(outer, folder, objects) : source
    const site = { ...asRead, settings: source.site.settings }
    const job = { ...planned, data: portable.data }
    const steps = system ? yield* buildSteps(system, job, options, site.settings) : { configure: [], build: [] }
    if (options.clean || options.release) yield* fs.remove(job.buildPath)
    yield* fs.makeFolder(job.buildPath)
    const variant = yield* unbuiltVariant(site, job, place, portable, ".package-as-built.py")
    yield* say(`building ${variantName(variant)}${job.key ? ` (${job.key.join(" ")})` : ""}`)
    const environment = yield* buildEnvironment(site, job, variant, { ...options, forCmake: system === "cmake" })
    const run = (task: Task) =>
      Effect.flatMap(
        runInContext(site, environment.context, { ...environment.launch, task }, job.buildPath),
        (status) =>
          status === 0
            ? Effect.void
            : new Refusal({
                code: "build-failed",
                problem: `the build of ${variantName(variant)} ended with status ${status}`,
                hint: "its output is above; reeve build --scripts writes a way into its environment"
              })
      )
    const work = Effect.gen(function* () {
      if (plugin) yield* buildWithPlugin(source, plugin, job, { context: environment.launch.savedAs, objects }, options)
      yield* Effect.forEach([...steps.configure, ...(options.scripts ? [] : steps.build)], run)
    })
    if (job.install) {
      const built = yield* installBuilt(site, { job, place, portable: installed }, work)
      return built ? [built] : yield* staysAsItIs
    }
    yield* work
    if (options.scripts && !plugin) yield* writeScript(site, job, environment)
    return []
  })

/** Builds the variants in turn, and stops at the first that fails. Gives those that it installed. */
export const buildPackage = (outer: Site, source: DeveloperPackage, options: BuildOptions) =>
  Effect.gen(function* () {
    const location = yield* locationOf(options.prefix ?? source.site.settings.local_packages_path)
    const where = options.process ?? source.site.settings.default_build_process
    if (where !== "local")
      return yield* new Refusal({
        code: "unsupported",
        problem: `reeve does not run build_process plug-ins, such as ${quoted(where)}`,
        hint: "set default_build_process to local, or give --process local"
      })
    const installed: Array<Variant> = []
    for (const index of yield* chooseVariants(variantKeysOf(source.portable).length, options.variants))
      installed.push(...(yield* buildVariant(outer, source, location, index, options)))
    return installed
  })
