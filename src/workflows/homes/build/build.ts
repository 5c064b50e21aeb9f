// The steps of one build, from extracted files to a finished tree.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { STANDARD_FOLDERS } from "../../../domain/link/plan.ts"
import type { Flag } from "../../../domain/manifest/flags.ts"
import { flagValue, hasFlag } from "../../../domain/manifest/source.ts"
import { expandValue } from "../../../domain/manifest/variables.ts"
import type { Level } from "../../../domain/source/levels.ts"
import { absolutePath, baseName, liesIn } from "../../../domain/text/path.ts"
import { listed } from "../../../domain/text/words.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { caution } from "../../site/messages.ts"
import { exists, linkTargetOf, realPathOf } from "../../support/files/files.ts"
import type { HomeServices } from "../home/home.ts"
import { conform } from "../home/sharing.ts"
import { buildByCmake, buildByMake, buildGem, isGem, makeInstaller } from "./buildNative.ts"
import { buildPython } from "./buildPython.ts"
import { buildByHook, findHook, installByHook, recipeStep } from "./hooks.ts"
import type { BuildError, Built, Installer, Job } from "./job.ts"
import { levelsOf } from "./levels.ts"
import { relocate } from "./relocate.ts"
import { buildByHomebrew } from "./systemPackages.ts"

/** These mean something to some kinds of build only. */
const PARTICULAR: ReadonlyArray<Flag> = [
  "build-system",
  "config",
  "autoconf",
  "make-install",
  "build-subdir",
  "install-prefix",
  "defer-setup-build"
]

const buildAsChosen = (job: Job, system: string, levels: ReadonlyArray<Level>) =>
  Effect.gen(function* () {
    if (system === "none") return { uses: ["build-system"] } satisfies Built
    const builder = system === "cmake" ? buildByCmake : buildByMake
    const built = yield* system === "python"
      ? buildPython(job, levels)
      : (builder(job, levels) ?? Effect.succeed(undefined))
    if (built) return { ...built, uses: [...built.uses, "build-system"] } satisfies Built
    return yield* new Refusal({
      code: "build-failed",
      problem: `it has no file that ${system} builds from`,
      hint: `look in ${job.folder}, and correct --build-system`
    })
  })

const detectAndBuild = (job: Job): Effect.Effect<Built, BuildError, HomeServices> =>
  Effect.gen(function* () {
    const byRecipe = recipeStep(job, "build")
    if (byRecipe) return yield* Effect.as(byRecipe, { uses: [] })
    if (job.source.origin.kind === "homebrew") return yield* buildByHomebrew(job)
    if (isGem(job)) return buildGem(job)
    const levels = yield* levelsOf(job.folder)
    const chosen = flagValue(job.source, "build-system")
    if (chosen && !hasFlag(job.source, "build-sh")) return yield* buildAsChosen(job, chosen, levels)
    const hook = yield* findHook(job.source, job.folder, "build-sh")
    if (hook) return yield* buildByHook(job, hook)
    // To VEE a CMake project was files to copy, and a manifest that says which or where to still means that.
    const isCopied = hasFlag(job.source, "build-subdir") || hasFlag(job.source, "install-prefix")
    const byCmake = isCopied ? undefined : buildByCmake(job, levels)
    const hasCmakeOptions = job.source.config.some((word) => word.startsWith("-D"))
    const native = (hasCmakeOptions ? byCmake : undefined) ?? buildByMake(job, levels) ?? byCmake
    return (yield* buildPython(job, levels)) ?? (native ? yield* native : { uses: [] })
  })

const copier = (job: Job, built: Built, [top, inner]: ReadonlyArray<Level>): Installer => {
  const subdir = built.subdir ?? flagValue(job.source, "build-subdir")
  const installPrefix = built.installPrefix ?? flagValue(job.source, "install-prefix")
  const wrapper =
    job.material.kind === "archive" && inner && !STANDARD_FOLDERS.has(baseName(inner.folder)) ? inner.folder : undefined
  const run = (into: string) =>
    Effect.gen(function* () {
      const bases = [top?.folder, inner?.folder].filter((folder) => folder !== undefined)
      const usual = built.top ?? (installPrefix === undefined ? wrapper : undefined) ?? job.folder
      const [from] = subdir
        ? yield* Effect.filter(
            bases.map((base) => absolutePath(base, subdir)),
            exists
          )
        : [usual]
      const fs = yield* Fs
      if (!from || !liesIn(yield* realPathOf(from), yield* realPathOf(job.folder))) {
        return yield* new Refusal({
          code: "path-not-found",
          problem: `the build has no folder ${subdir} of its own`,
          hint: `look in ${job.folder}, and correct --build-subdir`
        })
      }
      yield* fs.copyTree(from, absolutePath(into, installPrefix ?? "."), { hardLink: hasFlag(job.source, "hard-link") })
    })
  return { isDirect: false, uses: ["build-subdir", "install-prefix"], run }
}

const chooseInstaller = (job: Job, built: Built): Effect.Effect<Installer, FsError | Refusal, Fs> =>
  Effect.gen(function* () {
    const byRecipe = recipeStep(job, "install")
    if (byRecipe) return { isDirect: true, run: () => byRecipe }
    const hook = yield* findHook(job.source, job.folder, "install-sh")
    const levels = yield* levelsOf(job.folder)
    return hook
      ? installByHook(job, hook)
      : (built.installer ?? makeInstaller(job, levels) ?? copier(job, built, levels))
  })

/** `$ORIGIN` is the loader's. */
const relocateAsAsked = (job: Job, folder: string) =>
  Effect.gen(function* () {
    const expansion = { ...job.expansion, environment: { ...job.expansion.environment, ORIGIN: "$ORIGIN" } }
    const flags: Array<Flag> = (yield* Host).platform === "linux" ? ["relocate", "set-rpath"] : ["relocate"]
    for (const spec of flags.flatMap((flag) => flagValue(job.source, flag) ?? [])) {
      yield* relocate(job.home, { spec: expandValue(spec, expansion), folder, prefix: job.prefix })
    }
  })

const finish = (job: Job, folder: string) =>
  Effect.gen(function* () {
    if (!(yield* exists(folder))) {
      return yield* new Refusal({
        code: "build-failed",
        problem: `its install step did not make ${folder}`,
        hint: "install into $VEE_INSTALL_PATH"
      })
    }
    if (job.source.origin.kind === "homebrew") return
    // An install that is a link leads to files that are not the home's.
    if ((yield* linkTargetOf(folder)) === undefined)
      yield* conform(job.home.root, folder, hasFlag(job.source, "hard-link") ? "linked" : "own")
    yield* relocateAsAsked(job, folder)
  })

/** Runs the build, and gives the step that installs it. */
export const build = (job: Job) =>
  Effect.gen(function* () {
    const built = yield* detectAndBuild(job)
    const { isDirect, run, uses = [] } = yield* chooseInstaller(job, built)
    const idle = PARTICULAR.filter((flag) => hasFlag(job.source, flag) && ![...built.uses, ...uses].includes(flag))
    if (idle.length > 0)
      yield* caution(`${job.source.name}: its kind of build has no use for ${listed(idle.map((flag) => `--${flag}`))}`)
    const afterwards = recipeStep(job, "post_install")
    const installer = {
      isDirect: isDirect || afterwards !== undefined,
      run: (into: string) => Effect.all([run(into), afterwards ?? Effect.void, finish(job, into)], { discard: true })
    }
    return { ...built, installer }
  })
