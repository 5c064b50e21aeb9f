import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { isInMemory } from "../../../domain/package/package.ts"
import { isRemote, parseAddress, withoutCredentials } from "../../../domain/remote/address.ts"
import { Fs } from "../../../services/Fs.ts"
import type { Services, Site } from "../../site/site.ts"
import { fromWorkingFolder } from "../../support/files/files.ts"

const TYPED_PATH = /^(\w[\w.-]*)@/

/** The real path of a repository that may be written to. */
export const locationOf = (path: string): Effect.Effect<string, InvalidFile, Services> =>
  Effect.gen(function* () {
    if (isRemote(path))
      return yield* new InvalidFile({
        file: withoutCredentials(path),
        problem: "a remote repository cannot be changed in place",
        hint: "change the folder that it is published from, and run reeve remote publish"
      })
    const [prefix = "", type = "filesystem"] = TYPED_PATH.exec(path) ?? []
    if (type === "filesystem") return yield* (yield* Fs).realPath(yield* fromWorkingFolder(path.slice(prefix.length)))
    const problem = `reeve reads only filesystem repositories, and this one is of type ${type}`
    return yield* new InvalidFile({
      file: path,
      problem,
      hint: "take it out of the search path, or begin it with ./ if it is a folder; reeve does not run repository plug-ins"
    })
  })

/** As `locationOf`, for a repository that is only read, and so may be remote or in the caller's memory. */
export const readableLocationOf = (site: Site, path: string): Effect.Effect<string, InvalidFile, Services> => {
  if (isRemote(path)) return Effect.map(parseAddress(path), ({ location }) => location)
  return site.memory && isInMemory(path) ? Effect.succeed(path) : locationOf(path)
}

export const isFolder = (location: string): boolean => !isInMemory(location) && !isRemote(location)

/** The search path for a command that changes whichever repositories have something. */
export const writablePaths = ({ settings }: Site): Array<string> =>
  settings.packages_path.filter((path) => !isRemote(path))

/** rez's defaults are on the search path whether or not they are used, so they are often absent. */
export const isDefaultLocation = ({ localRepository }: Site, location: string): boolean =>
  location === localRepository || /\/\.rez\/packages\/(?:int|ext)$/.test(location)
