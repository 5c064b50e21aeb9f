import * as Effect from "effect/Effect"
import type { Package } from "../../../domain/package/package.ts"
import { writePackagePy } from "../../../domain/package/portable.ts"
import type { Attributes } from "../../../domain/python/value.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import { versionOf } from "../../../domain/version/version.ts"
import { readPythonFile, runDefinition } from "../../site/python/readDefinitions.ts"
import type { Site } from "../../site/site.ts"
import { loadDeveloperPackage } from "./source.ts"

/** A developer's definition as a package that is installed nowhere. Its text is what preprocessing has left. */
export const sourcePackage = (site: Site, file: string, objects: Attributes) =>
  Effect.gen(function* () {
    const { portable } = yield* loadDeveloperPackage(site, parentFolder(file), objects, [file])
    const bytes = new TextEncoder().encode(writePackagePy(portable))
    const asPython = file.replace(/\.yaml$/, ".py")
    const definition = yield* readPythonFile(asPython, bytes, (source) => runDefinition(site, source))
    const { name, version = "" } = portable.data
    const identity = { name: String(name), version: versionOf(String(version)), location: `memory@${file}` }
    const pkg: Package = {
      ...identity,
      base: null,
      definition,
      overrides: [],
      attributes: { ...definition.attributes, ...portable.data }
    }
    return pkg
  })
