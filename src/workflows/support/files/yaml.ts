import * as Effect from "effect/Effect"
import { decodeText } from "../../../domain/encoding/decode.ts"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import type { Definition } from "../../../domain/package/definition.ts"
import { readYaml, readYamlValue, writeYaml } from "../../../domain/yaml/yaml.ts"
import { readText } from "./files.ts"

// Only a library is imported on demand. With a module of ours, the bundler would slow the start of all that it uses.
const loadYaml = Effect.promise(() => import("yaml"))

export const readYamlFile = (file: string, bytes: Uint8Array): Effect.Effect<Definition, InvalidFile> =>
  Effect.gen(function* () {
    const text = yield* decodeText(file, bytes)
    return { file, text, attributes: yield* readYaml(yield* loadYaml, file, text) }
  })

export const readYamlAt = (file: string) =>
  Effect.flatMap(loadYaml, (yaml) => Effect.flatMap(readText(file), (text) => readYamlValue(yaml, file, text)))

export const yamlOf = (value: unknown): Effect.Effect<string> => Effect.map(loadYaml, (yaml) => writeYaml(yaml, value))
