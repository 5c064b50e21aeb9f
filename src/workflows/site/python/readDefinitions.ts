import * as Effect from "effect/Effect"
import { looksMisread } from "../../../domain/encoding/decode.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { LARGEST_FILE, tooLarge } from "../../../domain/errors/limits.ts"
import type { Definition } from "../../../domain/package/definition.ts"
import { pythonSource, type Unread } from "../../../domain/package/source.ts"
import { readModule } from "../../../domain/python/module.ts"
import { replies, sourceOf } from "../../../domain/worker/protocol.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { readYamlFile } from "../../support/files/yaml.ts"
import { debug, isDebugging } from "../messages.ts"
import type { Services } from "../site.ts"
import type { QueryScope } from "./answerQuery.ts"
import { askPython } from "./callPython.ts"

/** Undefined when there is no such file. */
export type Loaded<A> = A | InvalidFile | undefined

export const unreadable = (error: FsError): InvalidFile =>
  new InvalidFile({ file: error.path, problem: `cannot ${error.action} it: ${error.reason}`, hint: error.hint })

/** `run` gives the file to CPython, and is called only when the native reader does not take it. */
export const readPythonFile = <A extends Pick<Definition, "attributes">>(
  file: string,
  bytes: Uint8Array,
  run: (source: Unread) => Effect.Effect<A, InvalidFile, Services>,
  keptFunctions?: RegExp
): Effect.Effect<Definition | (Unread & A), InvalidFile, Services> =>
  Effect.gen(function* () {
    const source = pythonSource(file, bytes)
    const attributes = source.bytes === undefined ? readModule(source.text, keptFunctions) : undefined
    return attributes ? { ...source, attributes } : { ...source, ...(yield* run(source)) }
  })

export const runDefinition = (scope: QueryScope, source: Unread) =>
  Effect.map(
    askPython(
      scope,
      {
        op: "definition",
        source: sourceOf(source),
        importPaths: scope.settings?.package_definition_build_python_paths ?? []
      },
      replies().definition,
      source
    ),
    (attributes) => ({ attributes, nature: "computed" as const })
  )

/** Undefined unless it is UTF-8 Python that the native reader takes. */
export const plainDefinition = (file: string, text: string): Definition | undefined => {
  const attributes = file.endsWith(".py") && !looksMisread(text) ? readModule(text) : undefined
  return attributes && { file, text, attributes }
}

export const definitionInBytes = (
  scope: QueryScope,
  file: string,
  bytes: Uint8Array
): Effect.Effect<Definition, InvalidFile, Services> =>
  file.endsWith(".py")
    ? readPythonFile(file, bytes, (source) => runDefinition(scope, source))
    : readYamlFile(file, bytes)

/** For all that is not plain. */
const readSlowly = (scope: QueryScope, file: string, text: string): Effect.Effect<Definition, InvalidFile, Services> =>
  Effect.gen(function* () {
    const bytes = looksMisread(text)
      ? yield* Effect.mapError((yield* Fs).readBytes(file), unreadable)
      : new TextEncoder().encode(text)
    return yield* definitionInBytes(scope, file, bytes)
  })

/** Reads definitions natively where that is certain, and with CPython where it is not. */
export const readDefinitions = (
  scope: QueryScope,
  files: ReadonlyArray<string>
): Effect.Effect<Array<Loaded<Definition>>, never, Services> =>
  Effect.gen(function* () {
    const texts = yield* (yield* Fs).readTexts(files, LARGEST_FILE)
    const results: Array<Loaded<Definition>> = []
    if (scope.settings && isDebugging(scope.settings, "debug_file_loads"))
      for (const file of files.filter((_, i) => texts[i] !== undefined))
        yield* debug(scope.settings, "debug_file_loads", `read ${file}`)
    for (let i = 0; i < files.length; i++) {
      const file = files[i] as string
      const text = texts[i]
      if (typeof text !== "string") results.push(text && (text.code === "EFBIG" ? tooLarge(file) : unreadable(text)))
      else results.push(plainDefinition(file, text) ?? (yield* Effect.merge(readSlowly(scope, file, text))))
    }
    return results
  })
