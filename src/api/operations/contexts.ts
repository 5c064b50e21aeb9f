// Loading a context, and what can be said of one without running its commands.
import * as Effect from "effect/Effect"
import { patchedRequest } from "../../domain/context/patch.ts"
import { Schema } from "../../domain/schema/schema.ts"
import { describeContextTools } from "../../domain/suite/describe.ts"
import { compareText, linesText } from "../../domain/text/words.ts"
import { compareContexts } from "../../workflows/inspecting/contexts/compare.ts"
import { visibleSuites } from "../../workflows/launching/launch/findShell.ts"
import { withCachedRoots } from "../../workflows/launching/packageCache/useCache.ts"
import { toolsOf } from "../../workflows/launching/tools/tools.ts"
import { describeResolve } from "../../workflows/resolving/context/describe.ts"
import { loadContext } from "../../workflows/resolving/context/savedContext.ts"
import { contextOf, contextWireSchema, describeContext } from "./contextWire.ts"
import { operation, raising } from "./operation.ts"

const onlyContext = () => Schema.Struct({ context: contextWireSchema() })

export const CONTEXT_OPERATIONS = {
  "context.load": operation(
    () => Schema.Struct({ path: Schema.String }),
    ({ path }, { site }) =>
      loadContext(site, path).pipe(
        Effect.map((context) => describeContext(site, context)),
        raising("ResolvedContextError")
      )
  ),
  "context.read": operation(onlyContext, ({ context }, { site }) =>
    Effect.map(contextOf(site, context), (read) => describeContext(site, read))
  ),
  "context.patch": operation(
    () =>
      Schema.Struct({
        context: contextWireSchema(),
        changes: Schema.Array(Schema.String),
        strict: Schema.Boolean,
        rank: Schema.Int
      }),
    ({ context, changes, ...patch }, { site }) =>
      Effect.flatMap(contextOf(site, context), (read) => patchedRequest(read, changes, patch))
  ),
  "context.summary": operation(
    () =>
      Schema.Struct({
        context: contextWireSchema(),
        verbose: Schema.Boolean,
        sourceOrder: Schema.Boolean,
        uris: Schema.Boolean
      }),
    ({ context, ...view }, { site }) =>
      contextOf(site, context).pipe(
        Effect.flatMap((read) => withCachedRoots(site, read)),
        Effect.flatMap((read) => describeResolve(site, read, view))
      )
  ),
  "context.toolTable": operation(onlyContext, ({ context }, { site }) =>
    contextOf(site, context).pipe(
      Effect.flatMap((read) => toolsOf(site, read)),
      Effect.map((tools) => linesText(describeContextTools(tools.sort((a, b) => compareText(a.tool, b.tool)))))
    )
  ),
  "context.compare": operation(
    () =>
      Schema.Struct({
        context: contextWireSchema(),
        other: contextWireSchema(),
        headings: Schema.Tuple(Schema.String, Schema.String)
      }),
    ({ context, other, headings }, { site }) =>
      Effect.gen(function* () {
        return yield* compareContexts(site, yield* contextOf(site, context), yield* contextOf(site, other), headings)
      })
  ),
  "status.suites": operation(
    () => Schema.Struct({}),
    (_, { site }) => visibleSuites(site)
  )
}
