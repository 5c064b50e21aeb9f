import * as Either from "effect/Either"
import type { Settings } from "../config/table.ts"
import { InvalidFile } from "../errors/errors.ts"
import { lineOf } from "../package/definition.ts"
import { packageName, type Variant } from "../package/package.ts"
import type { Change } from "./interpreter.ts"

/** Under `error_on_variable_conflict`, finds a package that sets what another has set. */
export const checkConflicts = (
  changes: ReadonlyArray<Change>,
  settings: Settings
): Either.Either<void, InvalidFile> => {
  if (!settings.error_on_variable_conflict || settings.all_resetting_variables) return Either.void
  const setters = new Map<string, Variant>()
  for (const { name, how, author, friends } of changes) {
    if (how === "unset") setters.delete(name)
    if (!author || (how !== "set" && how !== "reset") || settings.resetting_variables.includes(name)) continue
    const earlier = setters.get(name)?.package
    setters.set(name, author)
    if (!earlier || earlier === author.package || (how === "reset" && (friends?.includes(earlier.name) ?? true)))
      continue
    const { definition } = author.package
    return Either.left(
      new InvalidFile({
        file: definition.file,
        line: lineOf(definition, "commands", name),
        problem: `${packageName(author.package)} sets ${name}, which ${packageName(earlier)} has set already`,
        hint: `${friends ? `add ${earlier.name} to the friends of resetenv` : "use resetenv"}, or add ${name} to resetting_variables`
      })
    )
  }
  return Either.void
}
