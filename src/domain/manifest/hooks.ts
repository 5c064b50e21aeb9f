// Where the files are by which a package takes over a step, or says what it needs.
import * as Either from "effect/Either"
import { Refusal } from "../errors/errors.ts"
import { absolutePath } from "../text/path.ts"
import { flagValue } from "./source.ts"
import type { LocatedSource } from "./sourceList.ts"

export const USUAL_NAMES = {
  "build-sh": /^vee-build\.sh$/,
  "install-sh": /^vee-install\.sh$/,
  "develop-sh": /^vee-develop\.sh$/,
  "manifest-txt": /^vee-(?:manifest|requirements)\.txt$/
}

export type Hook = keyof typeof USUAL_NAMES

export const outsidePath = (source: LocatedSource, hook: Hook): Either.Either<string | undefined, Refusal> => {
  const value = flagValue(source, hook)
  if (!value?.startsWith("repo:")) return Either.right(value?.startsWith("/") ? value : undefined)
  return source.repoFolder
    ? Either.right(absolutePath(source.repoFolder, `./${value.slice("repo:".length)}`))
    : Either.left(
        new Refusal({
          code: "invalid-value",
          problem: `--${hook} ${value} is not in a manifest, so it has no repository`,
          hint: "give an absolute path"
        })
      )
}
