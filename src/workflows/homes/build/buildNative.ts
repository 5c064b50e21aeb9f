// Builds by configure and make, by CMake, and by gem.

import * as Effect from "effect/Effect"
import { MAKEFILE } from "../../../domain/build/plan.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { STANDARD_FOLDERS } from "../../../domain/link/plan.ts"
import { hasFlag } from "../../../domain/manifest/source.ts"
import { expandValue } from "../../../domain/manifest/variables.ts"
import { findMarker, type Level } from "../../../domain/source/levels.ts"
import { joinPath, liesIn, parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { caution } from "../../site/messages.ts"
import { exists, statOf } from "../../support/files/files.ts"
import type { HomeServices } from "../home/home.ts"
import { type BuildError, type Built, type Installer, type Job, runStep } from "./job.ts"

/** VEE's place for gems, whatever the version of Ruby. */
export const GEM_FOLDER = "lib/ruby/2.0.0"

/** Four at once, as VEE runs it, unless the caller has said how many. */
const make = ({ environment }: Job, ...targets: Array<string>): Array<string> => [
  "make",
  ...(/(?:^|\s)(?:-?j|--jobs)/.test(environment.MAKEFLAGS ?? "") ? [] : ["-j4"]),
  ...targets
]

/** An archive may have lost a script's mode. */
const script = (path: string) => Effect.map(statOf(path), (stat) => (stat?.executable ? [path] : ["sh", path]))

/** With no configure to take the prefix, make is told, unless the manifest has set these variables itself. */
const prefixWords = ({ source, prefix }: Job): Array<string> =>
  hasFlag(source, "make-install") && !["PREFIX", "prefix", "DESTDIR"].some((name) => name in source.environ)
    ? [`PREFIX=${prefix}`, `prefix=${prefix}`]
    : []

const holdsFiles = (folder: string) =>
  Effect.gen(function* () {
    return (yield* exists(folder)) && (yield* (yield* Fs).walk(folder)).some(({ kind }) => kind !== "folder")
  })

/** DESTDIR catches what a Makefile would put in a place of its own choice. */
const installStaged = (job: Job, folder: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const stage = joinPath(job.folder, ".reeve-destdir")
    yield* runStep(job, make(job, "install", ...prefixWords(job), `DESTDIR=${stage}/`), { folder })
    for (const part of [job.prefix, "/usr/local", "/usr"]) {
      if (!(yield* holdsFiles(stage + part))) continue
      if (part !== job.prefix)
        yield* caution(`${job.source.name}: what its Makefile meant for ${part} is in the install`)
      yield* fs.copyTree(stage + part, job.prefix)
      yield* fs.remove(stage + part)
    }
    // To some Makefiles DESTDIR is the prefix itself.
    for (const name of STANDARD_FOLDERS) {
      if (liesIn(job.prefix, `/${name}`) || !(yield* holdsFiles(joinPath(stage, name)))) continue
      yield* fs.copyTree(joinPath(stage, name), joinPath(job.prefix, name))
      yield* fs.remove(joinPath(stage, name))
    }
    if (yield* holdsFiles(stage))
      yield* caution(`${job.source.name}: what its Makefile meant for other places was left in ${stage}`)
  })

/** Undefined unless the source asks for `make install` and has a Makefile. */
export const makeInstaller = (job: Job, levels: ReadonlyArray<Level>): Installer | undefined => {
  const makefile = findMarker(levels, MAKEFILE)
  if (!makefile || !hasFlag(job.source, "make-install")) return undefined
  const folder = parentFolder(makefile)
  const run = () =>
    Effect.gen(function* () {
      const isPlain = !findMarker(levels, "configure") && prefixWords(job).length > 0
      yield* isPlain ? installStaged(job, folder) : runStep(job, make(job, "install"), { folder })
      if (yield* holdsFiles(job.prefix)) return
      return yield* new Refusal({
        code: "build-failed",
        problem: `make install put nothing into ${job.prefix}, and may have written elsewhere; see ${job.log}`,
        hint: "have the Makefile install below $(PREFIX), or leave out --make-install"
      })
    })
  return { isDirect: true, uses: ["make-install"], run }
}

export const buildByMake = (
  job: Job,
  levels: ReadonlyArray<Level>
): Effect.Effect<Built, BuildError, HomeServices> | undefined => {
  const template = hasFlag(job.source, "autoconf") ? findMarker(levels, /^configure\.(?:ac|in)$/) : undefined
  const configure = findMarker(levels, "configure")
  const marker = configure ?? template ?? findMarker(levels, MAKEFILE)
  if (!marker) return undefined
  const folder = parentFolder(marker)
  return Effect.gen(function* () {
    if (template && !configure) {
      const bootstrap = joinPath(folder, "bootstrap")
      yield* runStep(
        job,
        (yield* exists(bootstrap)) ? yield* script(bootstrap) : ["autoreconf", "--install", "--force"],
        { folder }
      )
    }
    if (configure ?? template) {
      const argv = [...(yield* script(joinPath(folder, "configure"))), `--prefix=${job.prefix}`, ...job.source.config]
      yield* runStep(
        job,
        argv.map((word) => word.replace(joinPath(folder, "configure"), "./configure")),
        { folder }
      )
    }
    yield* runStep(job, make(job, ...((configure ?? template) ? [] : prefixWords(job))), { folder })
    const isPlainCopy = !(["make-install", "build-subdir"] as const).some((flag) => hasFlag(job.source, flag))
    if (isPlainCopy && (configure ?? template))
      yield* caution(`${job.source.name}: with no --make-install, its whole build is copied`)
    return { uses: configure || template ? ["config", "autoconf"] : [], top: folder } satisfies Built
  })
}

export const buildByCmake = (
  job: Job,
  levels: ReadonlyArray<Level>
): Effect.Effect<Built, BuildError, HomeServices> | undefined => {
  const marker = findMarker(levels, "CMakeLists.txt")
  if (!marker) return undefined
  const folder = joinPath(parentFolder(marker), ".reeve-build")
  const defaults = [
    `-DCMAKE_INSTALL_PREFIX=${job.prefix}`,
    "-DCMAKE_BUILD_TYPE=Release",
    // CMake strips a program's run path as it installs it, and no environment sets the loader's.
    `-DCMAKE_INSTALL_RPATH=${job.prefix}/lib;${job.prefix}/lib64`,
    "-DCMAKE_INSTALL_RPATH_USE_LINK_PATH=ON"
  ]
  const jobs = job.environment.CMAKE_BUILD_PARALLEL_LEVEL ? [] : ["--parallel", "4"]
  const installer: Installer = {
    isDirect: true,
    uses: ["make-install"],
    run: () => runStep(job, ["cmake", "--install", folder])
  }
  return runStep(job, ["cmake", "-S", parentFolder(marker), "-B", folder, ...defaults, ...job.source.config]).pipe(
    Effect.andThen(runStep(job, ["cmake", "--build", folder, ...jobs])),
    Effect.as({ uses: ["config"], installer })
  )
}

export const isGem = ({ source, material }: Pick<Job, "source" | "material">): boolean =>
  source.origin.kind === "gem" || (material.kind === "archive" && material.path.endsWith(".gem"))

/** The gems that it needs go into the same install. */
export const buildGem = (job: Job): Built => {
  const { origin, pin, config } = job.source
  const run = (into: string) => {
    const gems = joinPath(into, GEM_FOLDER)
    const what = origin.kind === "gem" ? [origin.address, ...(pin ? [`--version=${pin}`] : [])] : [job.material.path]
    const options = ["--no-document", "--no-user-install", `--install-dir=${gems}`, `--bindir=${into}/bin`]
    const argv = ["gem", "install", ...what, ...options, ...config.map((word) => expandValue(word, job.expansion))]
    return runStep(job, argv, { variables: { GEM_HOME: gems, GEM_PATH: gems } })
  }
  return { uses: ["config"], installer: { isDirect: true, run } }
}
