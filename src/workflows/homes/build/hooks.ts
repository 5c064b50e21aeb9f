// The files by which a package takes over a step, or says what it needs.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { Written } from "../../../domain/manifest/flags.ts"
import { checkInnerPath } from "../../../domain/manifest/names.ts"
import { flagValue, type ManifestSource } from "../../../domain/manifest/source.ts"
import { chooseVariants, variantsOf } from "../../../domain/manifest/variants.ts"
import { absolutePath, baseName, parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { exists, readText, readTextIfThere } from "../../support/files/files.ts"
import { refuseIfInvalid, type Work } from "../home/home.ts"
import { loadManifest } from "../manifest/load.ts"
import type { LocatedSource } from "../manifest/sourceList.ts"
import { type Built, type Installer, type Job, runStep, type Workshop } from "./job.ts"
import { findMarker, levelsOf } from "./levels.ts"

const USUAL_NAMES = {
  "build-sh": /^vee-build\.sh$/,
  "install-sh": /^vee-install\.sh$/,
  "develop-sh": /^vee-develop\.sh$/,
  "manifest-txt": /^vee-(?:manifest|requirements)\.txt$/
}

type Hook = keyof typeof USUAL_NAMES

// The trap is for a hook that calls exit, and the second call for one that sets its own trap.
const SOURCE_HOOK = `_vee_say() { printf '%s\\0%s\\0' "$1" "$2" >>"$_vee_said"; }
_vee_finish() { _vee_say VEE_BUILD_SUBDIR "\${VEE_BUILD_SUBDIR-}"; _vee_say VEE_INSTALL_PREFIX "\${VEE_INSTALL_PREFIX-}"; }
vee_develop_setenv() { _vee_say "=$1" "$2"; }
_vee_said=$1; shift; unset VEE_BUILD_SUBDIR VEE_INSTALL_PREFIX; trap _vee_finish EXIT
. "$0"
_vee_status=$?; _vee_finish; exit "$_vee_status"`

const outsidePath = (source: LocatedSource, hook: Hook): Either.Either<string | undefined, Refusal> => {
  const value = flagValue(source, hook)
  if (!value?.startsWith("repo:")) return Either.right(value?.startsWith("/") ? value : undefined)
  return source.repoFolder
    ? Either.right(absolutePath(source.repoFolder, `./${value.slice("repo:".length)}`))
    : Either.left(
        new Refusal({
          code: "invalid-value",
          problem: `--${hook} ${value} is not in a manifest, so it has no repository`,
          hint: "give a whole path"
        })
      )
}

/** What the hooks outside the package say. A change to one makes another build. */
export const outsideHookTexts = (source: LocatedSource): Work<Array<string>> =>
  Effect.flatMap(
    Either.all((["build-sh", "install-sh", "manifest-txt"] as const).map((hook) => outsidePath(source, hook))),
    (paths) =>
      Effect.forEach(
        paths.filter((path) => path !== undefined),
        readText
      )
  )

export const findHook = (source: LocatedSource | undefined, folder: string, hook: Hook): Work<string | undefined> =>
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
): Work<Array<[string, string]>> =>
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

export const buildByHook = (job: Job, file: string): Work<Built> =>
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
export const recipeStep = (job: Job, step: string, folder = job.folder): Work<void> | undefined => {
  const { recipe } = job.source
  if (!recipe?.steps.includes(step)) return undefined
  return runStep(job, [...recipe.runner, step], {
    label: `${step} of ${baseName(recipe.file)}`,
    folder,
    variables: { VEE_STEP: step }
  })
}

const withVariables = ({ url, flags, environ }: ManifestSource): Written => {
  const assignments = Object.entries(environ).map((pair) => pair.join("="))
  return { url, flags: assignments.length > 0 ? { ...flags, environ: assignments } : flags }
}

export const readDependencyList = (file: string): Work<Array<Written>> =>
  Effect.flatMap(loadManifest(file), ({ sources }) =>
    Either.map(Either.flatMap(Either.all(sources.map(variantsOf)), chooseVariants), (chosen) =>
      chosen.map(withVariables)
    )
  )
