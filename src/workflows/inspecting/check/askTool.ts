// Asks rez or reeve about one request. Both are run as programs, with the same arguments, so their times compare.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Option from "effect/Option"
import { comparableVariables, type ToolResult } from "../../../domain/check/comparison.ts"
import { readRxt } from "../../../domain/context/rxt.ts"
import { textsOf } from "../../../domain/requirement/requirement.ts"
import { decodeJson, Schema } from "../../../domain/schema/schema.ts"
import { type Captured, Process } from "../../../services/Process.ts"
import { preciseSeconds } from "../../site/machine/clock.ts"
import type { Services, Site } from "../../site/site.ts"
import { readTextIfAny } from "../../support/files/files.ts"

export interface Tool {
  readonly program: string
  /** The folders of its own programs, one of which it puts on PATH. */
  readonly folders: ReadonlyArray<string>
  /** In seconds, for each run of it. */
  readonly timeLimit: number
}

type Ending = Pick<ToolResult, "status" | "message">

const MOST_LINES = 8

/** Undefined if it had to be stopped. */
export const runTool = (site: Site, { program, timeLimit }: Tool, args: ReadonlyArray<string>) =>
  Effect.flatMap(Process, (processes) => processes.run([program, ...args], { environment: site.environment })).pipe(
    Effect.catchAll((error) => Effect.succeed<Captured>({ status: -1, stdout: "", stderr: error.message })),
    Effect.timeoutOption(timeLimit * 1000),
    Effect.map(Option.getOrUndefined)
  )

const linesOf = (text: string): Array<string> => text.split("\n").filter((line) => line.trim() !== "")

/** Both tools end with status 1 and a message for what they refuse. Python does too, but with a traceback. */
const endingOf = (ran: Captured | undefined, { timeLimit }: Tool): Ending => {
  if (!ran) return { status: "timed-out", message: `it was stopped after ${timeLimit} s` }
  const lines = linesOf(ran.stderr)
  const isRefusal = ran.status === 1 && /^(?:error: |[\d:]+ ERROR )/m.test(ran.stderr)
  if (isRefusal) return { status: "error", message: lines.slice(0, MOST_LINES).join("\n") }
  const silent = ran.status === 0 ? "its reply cannot be read" : `it ended with status ${ran.status}`
  return { status: "crashed", message: (ran.status !== 0 && lines.slice(-MOST_LINES).join("\n")) || silent }
}

/** Packages' commands may print before the JSON does. */
const variablesIn = (stdout: string): Readonly<Record<string, string>> | undefined => {
  const start = Array.from(stdout.matchAll(/\{\r?\n/g)).at(-1)?.index ?? 0
  const schema = Schema.Record({ key: Schema.String, value: Schema.String })
  return Either.getOrUndefined(decodeJson(schema, stdout.slice(start)))
}

/** The context is saved as `file`. No shell is started, so a package's `command()` and `source()` do not run. */
export const askTool = (
  site: Site,
  tool: Tool,
  args: ReadonlyArray<string>,
  file: string
): Effect.Effect<ToolResult, never, Services> =>
  Effect.gen(function* () {
    const started = yield* preciseSeconds
    const resolving = yield* runTool(site, tool, ["env", ...args, "--output", file])
    const bare = { seconds: (yield* preciseSeconds) - started, packages: [], ephemerals: [], variables: null }
    const saved = resolving && Either.getOrUndefined(readRxt(file, (yield* readTextIfAny(file)) ?? ""))
    if (saved && saved.context.status !== "solved")
      return { ...bare, status: "failed", message: saved.context.failureDescription }
    if (!saved || resolving.status !== 0) return { ...bare, ...endingOf(resolving, tool) }
    const resolved = {
      ...bare,
      packages: saved.handles.map(({ name, version, index, location }) => ({
        name,
        version: version.text,
        variant: index,
        repository: location
      })),
      ephemerals: textsOf(saved.context.ephemerals)
    }
    const interpreting = yield* runTool(site, tool, ["context", file, "--interpret", "--format", "json"])
    const variables = interpreting?.status === 0 ? variablesIn(interpreting.stdout) : undefined
    if (!variables) return { ...resolved, ...endingOf(interpreting, tool) }
    // A wrapper hides where rez is. An installed one has its programs in bin/rez, beside the lib that holds its code.
    const installed = saved.context.origin.installation.replace(/\/lib(?:64)?\/python[^/]*\/.*/, "/bin/rez")
    const folders = [...tool.folders, installed]
    return { ...resolved, status: "solved", message: null, variables: comparableVariables(variables, folders) }
  })
