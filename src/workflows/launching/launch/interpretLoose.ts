import * as Effect from "effect/Effect"
import { NO_CONTEXT } from "../../../domain/context/context.ts"
import { Interpreter } from "../../../domain/rex/interpreter.ts"
import { Host } from "../../../services/Host.ts"
import { withSettings } from "../../site/settings/unread.ts"
import type { Site } from "../../site/site.ts"
import { inputPath, readText } from "../../support/files/files.ts"
import { runLooseCommands } from "./runCommands.ts"

export interface LooseCommands {
  /** The commands are in this file, or else are `code`. */
  readonly path: string | undefined
  readonly code: string | undefined
  readonly noEnv: boolean
  /** The lists that keep their inherited values, or `all`. */
  readonly parents: ReadonlyArray<string>
}

/** Runs commands that belong to no package. */
export const interpretLoose = (site: Site, { path, code, noEnv, parents }: LooseCommands) =>
  Effect.gen(function* () {
    const file = path === undefined ? "-c" : yield* inputPath(path)
    const interpreter = new Interpreter({
      parent: noEnv ? {} : site.environment,
      settings: withSettings(site, { parent_variables: parents, all_parent_variables: parents.includes("all") })
        .settings,
      homeOf: (yield* Host).homeOf,
      repositories: []
    })
    yield* runLooseCommands(site, NO_CONTEXT, interpreter, { file, text: code ?? (yield* readText(file)) })
    return interpreter
  })
