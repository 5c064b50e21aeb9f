import type { Paint } from "../text/colour.ts"
import { paddedColumns, table } from "../text/words.ts"
import type { Offered, SuiteContext, Tool } from "./suite.ts"

export const describeMembers = (members: ReadonlyArray<SuiteContext>, tools: ReadonlyArray<Tool>): Array<string> =>
  table(
    ["NAME", "PRIORITY", "VISIBLE TOOLS"],
    members.map(({ name, priority }) => [
      name,
      `${priority}`,
      `${tools.filter(({ context, state }) => context === name && state === "visible").length}`
    ])
  )

export const describeSuiteTools = (tools: ReadonlyArray<Tool>, paint: Paint): Array<string> =>
  table(
    ["TOOL", "ALIASING", "PACKAGE", "CONTEXT", ""],
    tools.map(({ alias, tool, package: pkg, context, state }) => [
      alias,
      alias === tool ? "-" : tool,
      pkg,
      context,
      state === "visible" ? "" : `(${state})`
    ])
  ).map((line, i) => paint(tools[i - 2]?.alias === tools[i - 2]?.tool ? undefined : "alias", line))

export const describeContextTools = (tools: ReadonlyArray<Offered>): Array<string> =>
  table(
    ["TOOL", "PACKAGE", ""],
    tools.map(({ tool, package: pkg }) => [
      tool,
      pkg,
      tools.some((other) => other.tool === tool && other.package !== pkg) ? "(in conflict)" : ""
    ]),
    paddedColumns
  )
