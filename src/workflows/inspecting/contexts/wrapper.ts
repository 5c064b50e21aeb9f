// What a suite's wrapper says of itself.

import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { columns } from "../../../domain/text/words.ts"
import { contextPath } from "../../launching/suite/suite.ts"
import type { Wrapper } from "../../launching/suite/wrapper.ts"
import { toolsOf } from "../../launching/tools/tools.ts"
import { describeResolve } from "../../resolving/context/describe.ts"
import type { Site } from "../../site/site.ts"
import { searchPackages } from "../packages/search.ts"

const packageOfTool = (site: Site, { tool }: Wrapper, context: Context) =>
  Effect.map(toolsOf(site, context), (tools) => tools.findLast((each) => each.tool === tool)?.package ?? "")

export const describeWrapper = (site: Site, wrapper: Wrapper, context: Context) =>
  Effect.gen(function* () {
    const { tool, file, folder, contextName } = wrapper
    const facts = [
      ["Tool:", tool],
      ["Path:", file],
      ["Suite:", folder],
      ["Context:", `${contextPath(folder, contextName)} (${contextName})`],
      ["Package:", yield* packageOfTool(site, wrapper, context)]
    ]
    return [...columns(facts), "", yield* describeResolve(site, context)]
  })

/** The versions of the tool's package, highest first, with a mark on the context's. */
export const describeToolVersions = (site: Site, wrapper: Wrapper, context: Context) =>
  Effect.gen(function* () {
    const from = yield* packageOfTool(site, wrapper, context)
    const versions = from ? yield* searchPackages(site, { pattern: from.split("-")[0], type: "package" }) : []
    return versions.reverse().map(({ text }) => `${text === from ? "*" : " "} ${text}`)
  })
