import * as Effect from "effect/Effect"
import type { InvalidFile } from "../../domain/errors.ts"
import type { Definition } from "../../domain/package/definition.ts"
import { decodeText } from "../../domain/text/decode.ts"
import { readText } from "./files.ts"

/** The YAML library is loaded only when a YAML file is met. */
export const loadYaml = Effect.promise(() => import("../../domain/text/yaml.ts"))

export const readYamlFile = (file: string, bytes: Uint8Array): Effect.Effect<Definition, InvalidFile> =>
  Effect.gen(function* () {
    const text = yield* decodeText(file, bytes)
    return { file, text, attributes: yield* (yield* loadYaml).readYaml(file, text) }
  })

export const readYamlAt = (file: string) =>
  Effect.flatMap(loadYaml, (yaml) => Effect.flatMap(readText(file), (text) => yaml.readYamlValue(file, text)))
