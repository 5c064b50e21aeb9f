// The context in which one variant is built.

import * as Effect from "effect/Effect"
import { buildVariables, type VariantBuild } from "../../../domain/build/plan.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { packageAt, requirementsIn, type Variant } from "../../../domain/package/package.ts"
import { baseOf, type PackagePlace } from "../../../domain/package/place.ts"
import { type Portable, writePackagePy } from "../../../domain/package/portable.ts"
import { textsOf } from "../../../domain/requirement/requirement.ts"
import type { Interpreter } from "../../../domain/rex/interpreter.ts"
import { literal, setLiteral } from "../../../domain/rex/operation.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Host } from "../../../services/Host.ts"
import { showFailure } from "../../launching/launch/enter.ts"
import type { LaunchOptions } from "../../launching/launch/launch.ts"
import { runOwnPhase } from "../../launching/launch/runCommands.ts"
import { throughPackageCache } from "../../launching/packageCache/useCache.ts"
import { saveContext } from "../../resolving/context/savedContext.ts"
import { requireSolved, resolve } from "../../resolving/resolve/resolve.ts"
import { countCores } from "../../site/machine/cores.ts"
import { valueOfAttribute } from "../../site/python/attributeOf.ts"
import { readDefinitions } from "../../site/python/readDefinitions.ts"
import type { Site } from "../../site/site.ts"
import { replaceFile } from "../../support/files/replace.ts"

export const threadCount = ({ settings: { build_thread_count: count } }: Site) =>
  typeof count === "number" ? Effect.succeed(count) : countCores(count)

/** The variant as it is to be, with a definition in the build folder so that a fault in it has a file and a line. */
export const unbuiltVariant = (site: Site, job: VariantBuild, place: PackagePlace, portable: Portable, name: string) =>
  Effect.gen(function* () {
    const file = joinPath(job.buildPath, name)
    yield* replaceFile(file, writePackagePy(portable))
    const [definition = new InvalidFile({ file, problem: "it was removed", hint: "build again" })] =
      yield* readDefinitions(site, [file])
    if (definition instanceof InvalidFile) return yield* definition
    const pkg = packageAt(place, baseOf(place), definition)
    return { package: pkg, index: job.index, subpath: job.subpath || null, root: job.installPath } satisfies Variant
  })

export interface EnvironmentOptions {
  readonly forCmake: boolean
  readonly variables: Readonly<Record<string, string>>
  readonly failGraph?: boolean
}

/** Resolves the variant's requirements, and saves the context as `build.rxt` whether or not that works. */
export const buildEnvironment = (site: Site, job: VariantBuild, variant: Variant, options: EnvironmentOptions) =>
  Effect.gen(function* () {
    const read = (attribute: string) =>
      Effect.map(
        Effect.flatMap(valueOfAttribute(site, variant, attribute), (value) =>
          requirementsIn(variant.package, attribute, value ?? [])
        ),
        textsOf
      )
    const request = [
      ...(yield* read("requires")),
      ...(job.key ?? []),
      ...(yield* read("build_requires")),
      ...(yield* read("private_build_requires"))
    ]
    const resolved = yield* resolve(site, { request, building: true, noLocal: job.type === "central" })
    const savedAs = joinPath(job.buildPath, "build.rxt")
    yield* saveContext(resolved.context, savedAs)
    if (options.failGraph && resolved.context.status !== "solved") yield* showFailure(site, resolved.context)
    yield* requireSolved(resolved)
    const context = yield* throughPackageCache(site, resolved.context)
    const modules = joinPath((yield* Host).installation, "runtime/cmake")
    const build = {
      build_type: job.type,
      install: job.install,
      build_path: job.buildPath,
      install_path: job.installPath
    }
    const afterPackages = (interpreter: Interpreter) => {
      if (options.forCmake) {
        interpreter.apply({ op: "append", name: "CMAKE_MODULE_PATH", value: literal(modules) })
        interpreter.apply(
          setLiteral("REZ_BUILD_INSTALL_PYC", site.settings.plugins.build_system.cmake.install_pyc ? "1" : "0")
        )
      }
      return runOwnPhase(site, context, interpreter, variant, "pre_build_commands", { build })
    }
    const variables = { ...buildVariables(job, context), ...options.variables }
    return { context, launch: { savedAs, variables, afterPackages } satisfies Omit<LaunchOptions, "task"> }
  })
