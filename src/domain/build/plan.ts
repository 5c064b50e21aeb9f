// What a build of one variant runs, and the variables that it sees.

import * as Either from "effect/Either"
import { ownValue } from "../collections/records.ts"
import { CMAKE_GENERATORS } from "../config/groups/plugins.ts"
import type { Settings } from "../config/table.ts"
import type { Context } from "../context/context.ts"
import { Refusal } from "../errors/errors.ts"
import { wholeRequest } from "../explain/chains.ts"
import type { VariantKey } from "../package/merge.ts"
import { variantIndexes } from "../package/package.ts"
import { type Attributes, describeValue, isList } from "../python/value.ts"
import { textsOf } from "../requirement/requirement.ts"
import { exactArgument, quoteLiteral } from "../shell/quote.ts"
import type { Task } from "../shell/shell.ts"
import { parentFolder } from "../text/path.ts"
import { listed, quoted } from "../text/words.ts"
import { fillFields } from "./fill.ts"

export const BUILD_SYSTEMS = ["custom", "cmake", "make"] as const
export type BuildSystem = (typeof BUILD_SYSTEMS)[number]

export const MAKEFILE = /^(?:GNUm|[Mm])akefile$/

export const systemOfFiles = (names: ReadonlyArray<string>): BuildSystem | undefined => {
  if (names.includes("CMakeLists.txt")) return "cmake"
  return names.some((name) => MAKEFILE.test(name)) ? "make" : undefined
}

export interface VariantBuild {
  readonly file: string
  readonly data: Attributes
  readonly index: number | null
  readonly key: VariantKey
  readonly subpath: string
  readonly buildPath: string
  readonly installPath: string
  readonly install: boolean
  readonly type: "local" | "central"
  readonly threads: number
}

export interface Arguments {
  readonly buildArgs: ReadonlyArray<string>
  /** For the make that CMake writes for. */
  readonly childArgs: ReadonlyArray<string>
  readonly buildTarget?: string | undefined
  readonly cmakeBuildSystem?: string | undefined
}

export const chooseBuildSystem = (
  data: Attributes,
  names: ReadonlyArray<string>,
  asked: string | undefined
): Either.Either<BuildSystem, Refusal> => {
  const hasCommand = (data.build_command ?? null) !== null
  const detected = hasCommand ? "custom" : systemOfFiles(names)
  const wanted = asked ?? data.build_system ?? detected
  const system = BUILD_SYSTEMS.find((each) => each === wanted)
  if (system && (system !== "custom" || hasCommand)) return Either.right(system)
  const problem =
    wanted && !system
      ? `the build system ${describeValue(wanted)} is not ${listed(BUILD_SYSTEMS, "or")}, and no plug-in has that name`
      : "the package does not say how it is built"
  return Either.left(
    new Refusal({
      code: "wrong-folder",
      problem,
      hint: "add a CMakeLists.txt, a Makefile or a build_command, which is False if there is nothing to do"
    })
  )
}

export const buildVariables = (
  job: VariantBuild,
  context: Pick<Context, "request" | "implicits">
): Record<string, string> => {
  const requests = wholeRequest(context)
  const values = {
    ENV: "1",
    PATH: job.buildPath,
    THREAD_COUNT: job.threads,
    VARIANT_INDEX: job.index ?? 0,
    VARIANT_REQUIRES: job.key?.join(" ") ?? "",
    VARIANT_SUBPATH: job.subpath,
    PROJECT_VERSION: job.data.version ?? "",
    PROJECT_NAME: job.data.name,
    PROJECT_DESCRIPTION: String(job.data.description ?? "").trim(),
    PROJECT_FILE: job.file,
    SOURCE_PATH: parentFolder(job.file),
    REQUIRES: textsOf(requests).join(" "),
    REQUIRES_UNVERSIONED: requests.map(({ name }) => name).join(" "),
    TYPE: job.type,
    INSTALL: Number(job.install),
    INSTALL_PATH: job.installPath
  }
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [`REZ_BUILD_${name}`, String(value)]))
}

const program = (...argv: ReadonlyArray<string>): Task => ({ _tag: "Program", argv: argv.map(exactArgument) })

const customSteps = (job: VariantBuild, { buildArgs }: Arguments): Array<Task> => {
  const { build_command: command, name, version = "" } = job.data
  const install = job.install ? "install" : ""
  const fields = {
    root: parentFolder(job.file),
    install,
    build_path: job.buildPath,
    install_path: job.installPath,
    name,
    version,
    variant_index: job.index ?? ""
  }
  if (typeof command === "string")
    return [{ _tag: "Code", code: [fillFields(command, fields).trimEnd(), ...buildArgs.map(quoteLiteral)].join(" ") }]
  if (!isList(command)) return []
  // The package's own words may name variables. The paths that go into them stay text.
  const exact = Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, exactArgument(String(value))]))
  const words = command.filter((word) => word !== "{install}" || install).map((word) => fillFields(String(word), exact))
  return [{ _tag: "Program", argv: [...words, ...buildArgs.map(exactArgument)] }]
}

const withJobs = (job: VariantBuild, args: ReadonlyArray<string>): Array<string> =>
  args.some((word) => /^-j|^--jobs/.test(word)) ? [...args] : [`-j${job.threads}`, ...args]

/** `configure` runs even when only scripts are asked for. */
export const buildSteps = (
  system: BuildSystem,
  job: VariantBuild,
  args: Arguments,
  { plugins }: Settings
): Either.Either<{ readonly configure: Array<Task>; readonly build: Array<Task> }, Refusal> => {
  const refuse = (problem: string, hint: string) => Either.left(new Refusal({ code: "invalid-value", problem, hint }))
  if (system !== "cmake" && (args.childArgs.length > 0 || args.buildTarget || args.cmakeBuildSystem))
    return refuse(
      "child arguments, --build-target and --cmake-build-system are for CMake",
      "give this build's arguments after a single --"
    )
  if (system === "custom") return Either.right({ configure: [], build: customSteps(job, args) })
  if (system === "make") {
    const make = [
      "make",
      "-C",
      parentFolder(job.file),
      `PREFIX=${job.installPath}`,
      `prefix=${job.installPath}`,
      ...withJobs(job, args.buildArgs)
    ]
    return Either.right({
      configure: [],
      build: [program(...make), ...(job.install ? [program(...make, "install")] : [])]
    })
  }
  const { cmake } = plugins.build_system
  const kind = args.cmakeBuildSystem ?? cmake.build_system
  const generator = ownValue(CMAKE_GENERATORS, kind)
  if (!generator)
    return refuse(
      `CMake cannot write for ${quoted(kind)}`,
      `set plugins.build_system.cmake.build_system to ${listed(Object.keys(CMAKE_GENERATORS), "or")}`
    )
  const definitions = {
    CMAKE_INSTALL_PREFIX: job.installPath,
    CMAKE_BUILD_TYPE: args.buildTarget ?? cmake.build_target,
    REZ_BUILD_TYPE: job.type,
    REZ_BUILD_INSTALL: Number(job.install)
  }
  const words = [
    parentFolder(job.file),
    ...cmake.cmake_args,
    ...Object.entries(definitions).map(([name, value]) => `-D${name}=${value}`),
    "-G",
    generator,
    ...args.buildArgs
  ]
  const configure: Task = {
    _tag: "Program",
    argv: [
      exactArgument(cmake.cmake_binary ?? "cmake"),
      "-DCMAKE_MODULE_PATH=$CMAKE_MODULE_PATH",
      ...words.map(exactArgument)
    ]
  }
  const make = [cmake.make_binary ?? (kind === "ninja" ? "ninja" : "make"), ...withJobs(job, args.childArgs)]
  return Either.right({
    configure: [configure],
    build: [program(...make), ...(job.install && !make.includes("install") ? [program(...make, "install")] : [])]
  })
}

/** Negative indexes count from the end. With none given, all; null stands for a package with no variants. */
export const chooseVariants = (
  count: number,
  asked: ReadonlyArray<string>
): Either.Either<Array<number | null>, Refusal> => {
  const all = variantIndexes(count)
  const bad = asked.find((word) => !/^-?\d+$/.test(word) || all.at(Number(word)) === undefined)
  if (bad !== undefined)
    return Either.left(
      new Refusal({
        code: "name-not-found",
        problem: `the package has no variant ${bad}`,
        hint: `its indexes go from 0 to ${all.length - 1}`
      })
    )
  return Either.right(all.filter((index) => asked.length === 0 || asked.some((word) => all.at(Number(word)) === index)))
}
