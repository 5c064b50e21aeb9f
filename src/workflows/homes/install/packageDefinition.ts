import * as Effect from "effect/Effect"
import { variantKeysOf } from "../../../domain/package/merge.ts"
import { isList } from "../../../domain/python/value.ts"
import { findMarker } from "../../../domain/source/levels.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import { loadDeveloperPackage } from "../../publishing/build/source.ts"
import { caution } from "../../site/messages.ts"
import { readTextIfThere } from "../../support/files/files.ts"
import { levelsOf } from "../build/levels.ts"
import type { Home } from "../home/home.ts"
import { loadManifest } from "../manifest/load.ts"

const packageDefinitionIn = (home: Home, folder: string) =>
  Effect.gen(function* () {
    const file = findMarker(yield* levelsOf(folder), /^package\.(?:py|yaml)$/)
    // A Python project may have a module of that name, which must not be run.
    if (!file || !/^\ufeff?(?:name\s*[=:]|def name\b)/m.test((yield* readTextIfThere(file)) ?? "")) return undefined
    const { portable } = yield* loadDeveloperPackage(yield* home.site, parentFolder(file))
    const { version = "", requires } = portable.data
    if (portable.code.requires) yield* caution(`the @late requires of ${portable.data.name} are left out of the solve`)
    return {
      version: String(version),
      requires: isList(requires) ? requires.map(String) : [],
      variants: variantKeysOf(portable)
    }
  })

/** What a fetched source asks of the repositories: in a package.py, and in the `rez:` lines of its dependency list. */
export const definitionIn = (home: Home, folder: string, dependencyList: string | undefined) =>
  Effect.gen(function* () {
    const own = yield* packageDefinitionIn(home, folder)
    const requests = dependencyList
      ? (yield* loadManifest(dependencyList)).requests.map(({ requirement }) => requirement.text)
      : []
    return requests.length > 0
      ? { version: "", variants: [], ...own, requires: [...(own?.requires ?? []), ...requests] }
      : own
  })
