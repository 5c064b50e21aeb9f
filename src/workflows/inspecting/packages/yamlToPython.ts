import * as Effect from "effect/Effect"
import { omitting } from "../../../domain/collections/records.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { validatePackage } from "../../../domain/package/validate.ts"
import { viewAsPython } from "../../../domain/package/view.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { fromWorkingFolder, readLimited, statOf } from "../../support/files/files.ts"
import { readYamlFile } from "../../support/files/yaml.ts"

/** The text of a package.py for a package.yaml, or for the folder that has one. */
export const yamlToPython = (given: string) =>
  Effect.gen(function* () {
    const path = yield* fromWorkingFolder(given)
    const file = (yield* statOf(path))?.kind === "folder" ? joinPath(path, "package.yaml") : path
    const definition = yield* readYamlFile(file, yield* readLimited(file))
    const { attributes } = definition
    if (typeof attributes.name !== "string")
      return yield* new InvalidFile({ file, problem: "the package has no name", hint: "add a line name: NAME" })
    yield* validatePackage({ definition, attributes })
    return viewAsPython({ data: omitting(attributes, ["config_version"]), code: {} })
  })
