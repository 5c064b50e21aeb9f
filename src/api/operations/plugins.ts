import * as Effect from "effect/Effect"
import { buildVariables } from "../../domain/build/plan.ts"
import { plainData } from "../../domain/python/value.ts"
import { parseRequirements } from "../../domain/requirement/requirement.ts"
import { Schema } from "../../domain/schema/schema.ts"
import { countCores } from "../../workflows/site/machine/cores.ts"
import { readYamlAt } from "../../workflows/support/files/yaml.ts"
import { operation } from "./operation.ts"

const buildSchema = () => {
  const text = Schema.String
  return Schema.Struct({
    file: text,
    data: Schema.Struct({ name: text, version: text, description: text }),
    index: Schema.NullOr(Schema.Int),
    key: Schema.Array(text),
    subpath: text,
    buildPath: text,
    installPath: text,
    install: Schema.Boolean,
    type: Schema.Literal("local", "central"),
    threads: Schema.Union(Schema.Int, Schema.Literal("physical_cores", "logical_cores")),
    request: Schema.Array(text)
  })
}

export const PLUGIN_OPERATIONS = {
  /** The data of a plug-in's `rezconfig`, which is YAML. */
  "plugins.defaults": operation(
    () => Schema.Struct({ file: Schema.String }),
    ({ file }) => Effect.map(readYamlAt(file), plainData)
  ),
  "build.variables": operation(buildSchema, ({ request, threads, ...job }) =>
    Effect.gen(function* () {
      const count = typeof threads === "number" ? threads : yield* countCores(threads)
      return buildVariables({ ...job, threads: count }, { request: yield* parseRequirements(request), implicits: [] })
    })
  )
}
