// A client holds a suite as the data of its `suite.yaml`, with the contexts that it has loaded or added.
import * as Effect from "effect/Effect"
import { ownValue } from "../../domain/collections/records.ts"
import type { Context } from "../../domain/context/context.ts"
import type { Value } from "../../domain/python/value.ts"
import { maybe, Schema } from "../../domain/schema/schema.ts"
import { describeMembers, describeSuiteTools } from "../../domain/suite/describe.ts"
import { readSuiteData } from "../../domain/suite/suite.ts"
import { checkPrefixChar, saveWholeSuite } from "../../workflows/launching/suite/edit.ts"
import { findContexts, openSuite, type Suite, toolsIn } from "../../workflows/launching/suite/suite.ts"
import type { Site } from "../../workflows/site/site.ts"
import { fromWorkingFolder } from "../../workflows/support/files/files.ts"
import { contextOf, contextWireSchema } from "./contextWire.ts"
import { operation, raising } from "./operation.ts"

const suiteSchema = () =>
  Schema.Struct({
    data: Schema.Unknown,
    /** Where the contexts that are not given are read from, and where the suite is saved. */
    folder: maybe(Schema.String),
    contexts: Schema.Record({ key: Schema.String, value: contextWireSchema() })
  })

const suiteOf = (site: Site, wire: ReturnType<typeof suiteSchema>["Type"]) =>
  Effect.gen(function* () {
    const members = yield* readSuiteData("the suite", wire.data as Value)
    yield* Effect.forEach(members, ({ prefixChar }) => checkPrefixChar(prefixChar))
    const added = new Map<string, Context>()
    for (const { name } of members) {
      const context = ownValue(wire.contexts, name)
      if (context) added.set(name, yield* contextOf(site, context))
    }
    const suite: Suite = { folder: yield* fromWorkingFolder(wire.folder ?? "."), members, added }
    return suite
  })

const aboutSuite = raising("SuiteError")

export const SUITE_OPERATIONS = {
  "suite.load": operation(
    () => Schema.Struct({ path: Schema.String }),
    ({ path }) => aboutSuite(openSuite(path))
  ),
  "suite.tools": operation(
    () => Schema.Struct({ suite: suiteSchema() }),
    ({ suite }, { site }) => aboutSuite(Effect.flatMap(suiteOf(site, suite), (each) => toolsIn(site, each)))
  ),
  /** The lines of the table of its contexts, and of that of its tools. */
  "suite.describe": operation(
    () => Schema.Struct({ suite: suiteSchema(), context: maybe(Schema.String), all: Schema.Boolean }),
    ({ context, all, ...params }, { site }) =>
      Effect.gen(function* () {
        const suite = yield* suiteOf(site, params.suite)
        const tools = yield* toolsIn(site, suite)
        const shown = tools.filter(
          (tool) => (all || tool.state === "visible") && (!context || tool.context === context)
        )
        return { contexts: describeMembers(suite.members, tools), tools: describeSuiteTools(shown, (_, text) => text) }
      }).pipe(aboutSuite)
  ),
  "suite.find": operation(
    () => Schema.Struct({ suite: suiteSchema(), inRequest: maybe(Schema.String), inResolve: maybe(Schema.String) }),
    ({ suite, inRequest, inResolve }, { site }) =>
      Effect.flatMap(suiteOf(site, suite), (each) =>
        findContexts(site, each, { findRequest: inRequest ?? undefined, findResolve: inResolve ?? undefined })
      ).pipe(aboutSuite)
  ),
  "suite.save": operation(
    () => Schema.Struct({ suite: suiteSchema(), replace: Schema.Boolean }),
    ({ suite, replace }, { site }) =>
      aboutSuite(Effect.flatMap(suiteOf(site, suite), (each) => saveWholeSuite(site, each, replace)))
  )
}
