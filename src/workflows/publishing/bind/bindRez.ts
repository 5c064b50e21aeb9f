// A package whose root holds the `rez` module, where host applications look for it.
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { REZ_VERSION } from "../../../domain/product/versions.ts"
import { allows, type Requirement } from "../../../domain/requirement/requirement.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { versionOf } from "../../../domain/version/version.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import type { Site } from "../../site/site.ts"
import { installPayload } from "../copy/copyVariant.ts"

const COMMANDS = "def commands():\n    env.PYTHONPATH.append('{root}')"

/** The copy notes which reeve and which Node to start, since a host may have neither on PATH. */
const copyModule = (root: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { installation, environment } = yield* Host
    for (const name of ["rez", "rezplugins"])
      yield* fs.copyTree(joinPath(installation, `runtime/python/${name}`), joinPath(root, name), {
        skip: ["__pycache__"]
      })
    const note = { format: 1, launcher: joinPath(installation, "bin/reeve"), node: environment.REEVE_NODE ?? "" }
    yield* fs.writeText(joinPath(root, "rez/installation.json"), `${JSON.stringify(note)}\n`)
  })

/** It is pure Python for any version from 3.7, so it has no variants and requires nothing. */
export const bindRez = (site: Site, wanted: Requirement, location: string) =>
  Effect.gen(function* () {
    if (!allows(wanted, versionOf(REZ_VERSION)))
      return yield* new Refusal({
        code: "package-not-found",
        problem: `reeve offers the API of rez-${REZ_VERSION}, which is not ${wanted.text}`,
        hint: "leave the version out"
      })
    const portable = { data: { name: "rez", version: REZ_VERSION }, code: { commands: COMMANDS } }
    return yield* installPayload(site, { location, portable, key: null }, copyModule)
  })
