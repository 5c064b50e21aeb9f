import * as Effect from "effect/Effect"
import { type Finding, reviewSettings } from "../../../domain/config/review.ts"
import { SETTING_NAMES } from "../../../domain/config/table.ts"
import { joinPath, splitPathList } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { exists, fromWorkingFolder, userPath } from "../../support/files/files.ts"
import { checkCode } from "../python/checkCode.ts"
import type { Site } from "../site.ts"
import { shownSetting } from "./lookUp.ts"

/** Entries of `REZ_CONFIG_FILE` that are absent, or hidden by a `.py` file of the same name. */
const unreadFiles = ({ sources }: Site) =>
  Effect.gen(function* () {
    const { environment } = yield* Host
    const findings: Array<Finding> = []
    for (const entry of splitPathList(environment.REZ_CONFIG_FILE ?? "")) {
      const key = yield* userPath(entry)
      const python = `${key.replace(/(?<=[^/])\.[^./]*$/, "")}.py`
      const read = sources.files.find(({ file }) => file === key || file === python)
      const place = "$REZ_CONFIG_FILE"
      if (!read) findings.push({ place, key, kind: "unknown", note: "No such file, so it is passed over." })
      else if (read.file !== key && (yield* exists(key)))
        findings.push({ place, key, kind: "no effect", note: `No effect: ${python} is read in its place.` })
    }
    return findings
  })

/** The module of a `package_preprocess_function` that is given by name, where the settings say how to find it. */
const preprocessModule = ({ settings }: Site) =>
  Effect.gen(function* () {
    const named: unknown = settings.package_preprocess_function
    if (typeof named !== "string") return []
    const module = `${named.split(".").slice(0, -1).join("/")}.py`
    for (const folder of settings.package_definition_build_python_paths) {
      const file = yield* fromWorkingFolder(joinPath(folder, module))
      if (yield* exists(file))
        return [{ file, text: new TextDecoder().decode(yield* (yield* Fs).readBytes(file)), attributes: {} }]
    }
    return []
  })

/** All that is amiss in a site's settings files and variables, and in the functions that they define. */
export const checkSettings = (site: Site) =>
  Effect.gen(function* () {
    // Reading each setting brings out a DelayLoad file that is missing.
    for (const name of SETTING_NAMES) shownSetting(site, name)
    const files = [...site.sources.files, ...(yield* preprocessModule(site))]
    const faults = yield* checkCode(
      site,
      files.map((definition) => ({ definition, base: null }))
    )
    const inCode = [...faults].flatMap(([file, own]) =>
      own.map(
        ({ line, problem }): Finding => ({
          place: line ? `${file}, line ${line}` : file,
          key: "code",
          kind: "broken",
          note: problem
        })
      )
    )
    return [...(yield* unreadFiles(site)), ...reviewSettings(site.sources.files, site.environment), ...inCode]
  })
