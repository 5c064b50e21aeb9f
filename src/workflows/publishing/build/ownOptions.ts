// The options that a package adds to `build` and `release` in its parse_build_args.py.
import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { replies } from "../../../domain/worker/protocol.ts"
import { Host } from "../../../services/Host.ts"
import { askPython, callPython } from "../../site/python/callPython.ts"
import type { Site } from "../../site/site.ts"
import { exists, readText } from "../../support/files/files.ts"

const sourceIn = (folder: string) =>
  Effect.gen(function* () {
    const file = joinPath(folder, "parse_build_args.py")
    return (yield* exists(file)) ? { file, text: yield* readText(file) } : undefined
  })

/** Their names and their help. `site` is loaded only if there are any. */
export const describeOwnOptions = <E, R>(site: Effect.Effect<Site, E, R>) =>
  Effect.gen(function* () {
    const source = yield* sourceIn((yield* Host).workingFolder)
    return source && (yield* askPython(yield* site, { op: "build_options", source }, replies().options, source))
  })

/** The variables that they give. Undefined with no such file, and null when an option has done all that was asked. */
export const ownOptions = (site: Site, folder: string, args: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const source = yield* sourceIn(folder)
    if (!source) return undefined
    const reply = yield* callPython(site, { op: "build_arguments", source, args }, replies().variables, source)
    return "fault" in reply
      ? yield* new InvalidFile({
          file: source.file,
          line: reply.fault.line ?? undefined,
          problem: reply.fault.problem,
          hint: "that file says which options the package adds"
        })
      : reply.result
  })
