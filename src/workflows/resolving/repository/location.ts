import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { isInMemory } from "../../../domain/package/package.ts"
import { Fs } from "../../../services/Fs.ts"
import type { Services, Site } from "../../site/site.ts"
import { fromWorkingFolder } from "../../support/files/files.ts"

const TYPED_PATH = /^(\w[\w.-]*)@/

/** The real path of an entry of a search path. */
export const locationOf = (path: string): Effect.Effect<string, InvalidFile, Services> =>
  Effect.gen(function* () {
    const [prefix = "", type = "filesystem"] = TYPED_PATH.exec(path) ?? []
    if (type === "filesystem") return yield* (yield* Fs).realPath(yield* fromWorkingFolder(path.slice(prefix.length)))
    const problem = `reeve reads only filesystem repositories, and this one is of type ${type}`
    return yield* new InvalidFile({
      file: path,
      problem,
      hint: "take it out of the search path, or begin it with ./ if it is a folder; reeve does not run repository plug-ins"
    })
  })

/** As `locationOf`, for a repository that is only read, and so may be one in the caller's memory. */
export const readableLocationOf = (site: Site, path: string): Effect.Effect<string, InvalidFile, Services> =>
  site.memory && isInMemory(path) ? Effect.succeed(path) : locationOf(path)
