import * as Effect from "effect/Effect"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import type { Definition } from "../../../domain/package/definition.ts"
import { Schema } from "../../../domain/schema/schema.ts"
import { type Fault, replies, sourceOf } from "../../../domain/worker/protocol.ts"
import type { Services, Site } from "../site.ts"
import { callPython } from "./callPython.ts"

export interface CodeToCheck {
  readonly definition: Definition
  /** The package's folder, which holds the copies of its `@include` modules. */
  readonly base: string | null
}

const FILES_PER_CALL = 1000

const codeInStrings = ({ attributes }: Definition): Array<string> =>
  Object.entries(attributes).flatMap(([name, value]) =>
    /^(?:pre_|post_|pre_build_|pre_test_)?commands$/.test(name) && typeof value === "string" ? [value] : []
  )

/** The rest of a file has been run, or read with certainty, by now. */
const hasLaterCode = ({ definition }: CodeToCheck): boolean =>
  (definition.file.endsWith(".py") && /\b(?:def|lambda|import)\b/.test(definition.text)) ||
  codeInStrings(definition).length > 0

/** What would fail in the functions of these files, by file. The functions are read, and not run. */
export const checkCode = (
  site: Site,
  all: ReadonlyArray<CodeToCheck>
): Effect.Effect<Map<string, ReadonlyArray<Fault>>, InvalidFile, Services> =>
  Effect.gen(function* () {
    const found = new Map<string, ReadonlyArray<Fault>>()
    const pending = all.filter(hasLaterCode)
    for (let [first] = pending; first; [first] = pending) {
      const batch = pending.splice(0, FILES_PER_CALL)
      const items = batch.map(({ definition, base }) => ({
        source: sourceOf(definition),
        base,
        strings: codeInStrings(definition)
      }))
      const request = { op: "check", items, includeFolder: site.settings.package_definition_python_path } as const
      const faults = yield* callPython(site, request, Schema.Array(Schema.Array(replies().fault)), first.definition)
      for (const [i, { definition }] of batch.entries()) found.set(definition.file, faults[i] ?? [])
    }
    return found
  })
