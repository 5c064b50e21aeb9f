// The files by which a package takes over a step, or says what it needs.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal } from "../../../domain/errors/errors.ts"
import { withVariables } from "../../../domain/manifest/dependencies.ts"
import { type Hook, outsidePath, USUAL_NAMES } from "../../../domain/manifest/hooks.ts"
import { checkInnerPath, refuseIfInvalid } from "../../../domain/manifest/names.ts"
import { flagValue } from "../../../domain/manifest/source.ts"
import type { LocatedSource } from "../../../domain/manifest/sourceList.ts"
import { chooseVariants, variantsOf } from "../../../domain/manifest/variants.ts"
import { findMarker } from "../../../domain/source/levels.ts"
import { absolutePath, baseName, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import type { Output } from "../../../services/Output.ts"
import type { Process } from "../../../services/Process.ts"
import { exists, readText, readTextIfThere } from "../../support/files/files.ts"
import type { HomeServices } from "../home/home.ts"
import { loadManifest } from "../manifest/load.ts"
import { type BuildFailed, type Built, type Installer, type Job, runStep, type Workshop } from "./job.ts"
import { levelsOf } from "./levels.ts"

// The trap is for a hook that calls exit, and the second call for one that sets its own trap.
const SOURCE_HOOK = `_vee_say() { printf '%s\\0%s\\0' "$1" "$2" >>"$_vee_said"; }
_vee_finish() { _vee_say VEE_BUILD_SUBDIR "\${VEE_BUILD_SUBDIR-}"; _vee_say VEE_INSTALL_PREFIX "\${VEE_INSTALL_PREFIX-}"; }
vee_develop_setenv() { _vee_say "=$1" "$2"; }
_vee_said=$1; shift; unset VEE_BUILD_SUBDIR VEE_INSTALL_PREFIX; trap _vee_finish EXIT
. "$0"
_vee_status=$?; _vee_finish; exit "$_vee_status"`

/** What the hooks outside the package say. A change to one makes another build. */
export const outsideHookTexts = (source: LocatedSource) =>
  Effect.flatMap(
    Either.all((["build-sh", "install-sh", "manifest-txt"] as const).map((hook) => outsidePath(source, hook))),
    (paths) =>
      Effect.forEach(
        paths.filter((path) => path !== undefined),
        readText
      )
  )

export const findHook = (source: LocatedSource | undefined, folder: string, hook: Hook) =>
  Effect.gen(function* () {
    const levels = yield* levelsOf(folder)
    const value = source && flagValue(source, hook)
    if (!source || !value) return findMarker(levels, USUAL_NAMES[hook])
    const outside = yield* outsidePath(source, hook)
    const paths = outside ? [outside] : levels.map((level) => absolutePath(level.folder, value))
    const [found] = yield* Effect.filter(paths, exists)
    return (
      found ??
      (yield* new Refusal({
        code: "path-not-found",
        problem: `there is no ${value}, which --${hook} names`,
        hint: "correct the flag"
      }))
    )
  })

/** Gives what the hook had to say, as pairs of a name and a value. */
export const runHook = (
  shop: Workshop,
  file: string,
  step: string,
  args: ReadonlyArray<string> = []
): Effect.Effect<Array<[string, string]>, BuildFailed | FsError, Fs | Output | Process> =>
  Effect.gen(function* () {
    const said = `${shop.log}.said`
    const options = { label: baseName(file), folder: parentFolder(file), variables: { VEE_STEP: step } }
    const reading = Effect.andThen(
      runStep(shop, ["bash", "-c", SOURCE_HOOK, file, said, ...args], options),
      readTextIfThere(said)
    )
    const text = yield* Effect.ensuring(reading, Effect.ignore((yield* Fs).remove(said)))
    return [...(text ?? "").matchAll(/([^\0]*)\0([^\0]*)\0/g)].map(([, name = "", value = ""]) => [name, value])
  })

export const buildByHook = (
  job: Job,
  file: string
): Effect.Effect<Built, BuildFailed | FsError | Refusal, HomeServices> =>
  Effect.gen(function* () {
    const said = new Map(yield* runHook(job, file, "build"))
    const pathIn = (variable: string) => {
      const path = said.get(variable)?.replace(`${job.folder}/`, "")
      return path ? refuseIfInvalid(checkInnerPath(variable, path)) : Either.right(undefined)
    }
    return { uses: [], subdir: yield* pathIn("VEE_BUILD_SUBDIR"), installPrefix: yield* pathIn("VEE_INSTALL_PREFIX") }
  })

export const installByHook = (job: Job, file: string): Installer => ({
  isDirect: true,
  run: (into) => Effect.asVoid(runHook(job, file, "install", [into]))
})

/** Undefined if the source's recipe leaves this step alone. */
export const recipeStep = (job: Job, step: string, folder = job.folder) => {
  const { recipe } = job.source
  if (!recipe?.steps.includes(step)) return undefined
  return runStep(job, [...recipe.runner, step], {
    label: `${step} of ${baseName(recipe.file)}`,
    folder,
    variables: { VEE_STEP: step }
  })
}

export const readDependencyList = (file: string) =>
  Effect.flatMap(loadManifest(file), ({ sources }) =>
    Either.map(Either.flatMap(Either.all(sources.map(variantsOf)), chooseVariants), (chosen) =>
      chosen.map(withVariables)
    )
  )
