// A recipe is `packages/NAME.py` or `packages/NAME.sh` beside a manifest. It can give a URL, a version and steps.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile, type Refusal } from "../../../domain/errors/errors.ts"
import type { Recipe } from "../../../domain/manifest/sourceList.ts"
import { decodeJson, Schema } from "../../../domain/schema/schema.ts"
import { joinPath } from "../../../domain/text/path.ts"
import type { FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import type { ProcessError } from "../../../services/Process.ts"
import type { Services } from "../../site/site.ts"
import { readText } from "../../support/files/files.ts"
import { runAsCaller } from "../../support/programs/programs.ts"
import { targetPython } from "../home/targetPython.ts"

const Description = Schema.Struct({
  url: Schema.optional(Schema.String),
  version: Schema.optional(Schema.String),
  steps: Schema.Array(Schema.String)
})

const SHELL_DESCRIPTION = `unset url version; . "$0" >&2 || exit; printf '%s\\n' "\${url-}" "\${version-}"; declare -F extract build install; :`
const SHELL_STEP = `. "$0"; "$1" "$VEE_BUILD_PATH" "$VEE_INSTALL_PATH"`

export const readRecipe = (
  file: string
): Effect.Effect<Recipe, FsError | InvalidFile | ProcessError | Refusal, Services> =>
  Effect.gen(function* () {
    const { installation } = yield* Host
    const text = yield* readText(file)
    const isPython = file.endsWith(".py")
    const runner = isPython
      ? [yield* targetPython, "-B", joinPath(installation, "runtime/python/recipe.py"), file]
      : ["bash", "-c", SHELL_STEP, file]
    const argv = isPython ? [...runner, "describe"] : ["bash", "-c", SHELL_DESCRIPTION, file]
    const { status, stdout, stderr } = yield* runAsCaller(argv)
    const invalid = new InvalidFile({
      file,
      problem: `the recipe does not load: ${stderr.trim() || `status ${status}`}`,
      hint: "correct it"
    })
    if (status !== 0) return yield* invalid
    if (isPython)
      return { file, text, runner, ...(yield* Either.mapLeft(decodeJson(Description, stdout), () => invalid)) }
    const [url, version, ...steps] = stdout.split("\n")
    return { file, text, runner, url: url || undefined, version: version || undefined, steps: steps.filter(Boolean) }
  })
