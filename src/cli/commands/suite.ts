import * as Effect from "effect/Effect"
import { describeMembers, describeSuiteTools } from "../../domain/suite/describe.ts"
import type { Edit } from "../../domain/suite/edit.ts"
import { printLines } from "../../services/Output.ts"
import { enterContext } from "../../workflows/launching/launch/enter.ts"
import { visibleSuites } from "../../workflows/launching/launch/findShell.ts"
import { createSuite, editSuite } from "../../workflows/launching/suite/edit.ts"
import {
  findWrapper,
  toolsOfMember,
  validateSuite,
  warnIfWrappersCannotRun
} from "../../workflows/launching/suite/inspect.ts"
import { contextIn, findContexts, memberOf, openSuite, type Suite } from "../../workflows/launching/suite/suite.ts"
import { describeResolve } from "../../workflows/resolving/context/describe.ts"
import { painterFor, warn } from "../../workflows/site/messages.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import type { Site } from "../../workflows/site/site.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import type { Values } from "../syntax/option.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"
import { warnOfIdle } from "./idleOptions.ts"
import { JSON_OPTION, printJson } from "./json.ts"

const suiteOptions = () => ({
  list: option.flag("-l --list", "List the suites on PATH"),
  tools: option.flag("-t --tools", "List the tools; with -v, also those that are hidden or overridden"),
  which: option.text("--which TOOL", "Print the path of a tool's wrapper"),
  validate: option.flag("--validate", "Check that every context loads"),
  findRequest: option.text("--find-request NAME", "List the contexts whose request has this package"),
  findResolve: option.text("--find-resolve REQUEST", "List the contexts that resolved to such a package"),
  create: option.flag("--create", "Make an empty suite"),
  context: option.text("-c --context NAME", "The context to show, enter, add or change"),
  interactive: option.flag("-i --interactive", "Start a shell in that context"),
  add: option.text("-a --add FILE", "Add a saved context"),
  prefixChar: option.text(
    "-P --prefix-char CHAR",
    "With --add, the character that starts a wrapper's own options; empty to disable them"
  ),
  description: option.text("-d --description TEXT", "Only gives a warning: as in rez, a suite stores no descriptions"),
  remove: option.text("-r --remove NAME", "Remove a context"),
  bump: option.text("-b --bump NAME", "Give this context priority when tool names conflict"),
  prefix: option.text("-p --prefix TEXT", "Put TEXT before the context's tool names"),
  suffix: option.text("-s --suffix TEXT", "Put TEXT after the context's tool names"),
  hide: option.text("--hide TOOL", "Hide one of the context's tools"),
  unhide: option.text("--unhide TOOL", "Make a hidden tool visible again"),
  alias: option.pair("--alias TOOL ALIAS", "Show one of the context's tools under another name"),
  unalias: option.text("--unalias TOOL", "Remove a tool's alias"),
  verbose: option.flag("-v --verbose", "Show more"),
  json: JSON_OPTION
})
type Options = Values<ReturnType<typeof suiteOptions>>

const editsOf = (options: Options, context: string): Array<Edit> => {
  const given = <Kind extends "prefix" | "suffix" | "hide" | "unhide" | "unalias" | "remove" | "bump">(
    ...kinds: Array<Kind>
  ) => kinds.flatMap((kind) => (options[kind] === undefined ? [] : [[kind, options[kind] as string] as const]))
  const [tool, alias] = options.alias
  return [
    ...(options.add === undefined
      ? []
      : [{ kind: "add", context, file: options.add, prefixChar: options.prefixChar } as const]),
    ...given("prefix", "suffix").map(([kind, text]) => ({ kind, context, text })),
    ...given("hide", "unhide", "unalias").map(([kind, name]) => ({ kind, context, tool: name })),
    ...(tool === undefined || alias === undefined ? [] : [{ kind: "alias", context, tool, alias } as const]),
    ...given("bump", "remove").map(([kind, name]) => ({ kind, context: name }))
  ]
}

const show = (site: Site, suite: Suite, options: Options) =>
  Effect.gen(function* () {
    const { folder } = suite
    const member = options.context === undefined ? undefined : yield* memberOf(suite, options.context)
    if (options.validate) {
      yield* validateSuite(site, suite)
      return yield* printLines(["The suite is valid."])
    }
    if (options.findRequest || options.findResolve)
      return yield* (options.json ? printJson : printLines)(yield* findContexts(site, suite, options))
    if (member && !options.tools && !options.json && !options.which) {
      const context = yield* contextIn(site, folder, member.name)
      return yield* options.interactive
        ? enterContext(site, context, {})
        : printLines([yield* describeResolve(site, context, { verbose: options.verbose })])
    }
    if (options.which !== undefined)
      return yield* printLines([yield* findWrapper(site, suite, member?.name, options.which)])
    const tools = yield* toolsOfMember(site, suite, member?.name)
    const visible = tools.filter(({ state }) => state === "visible")
    if (options.json) return yield* printJson({ contexts: suite.members, tools })
    const paint = yield* painterFor(site.settings, "stdout")
    yield* printLines(
      options.tools
        ? describeSuiteTools(options.verbose ? tools : visible, paint)
        : describeMembers(suite.members, tools)
    )
  })

export const suiteCommand = (): ReeveCommand =>
  command("suite", {
    summary: "Create, change or show a suite: tools that each run in their own context",
    examples: [
      ["reeve suite show-tools --create", "Create an empty suite"],
      ["reeve suite show-tools --add shot.rxt --context maya", "Add the tools of a saved context"]
    ],
    usage: "[DIR]",
    args: { path: argument.optional },
    options: suiteOptions(),
    printsData: ({ interactive }) => !interactive,
    run: ({ options, args: { path } }) =>
      Effect.gen(function* () {
        const { list, tools, which, validate, create, interactive, findRequest, findResolve } = options
        const edits = editsOf(options, options.context ?? "")
        yield* atMostOne({
          "--list": list,
          "--tools": tools,
          "--which": which,
          "--validate": validate,
          "--create": create,
          "--interactive": interactive,
          "a search": findRequest ?? findResolve,
          "a change": edits
        })
        if (options.context === undefined && (interactive || edits.some(({ context }) => context === "")))
          return yield* new UsageError({ problem: "name the context with -c" })
        if (options.prefixChar !== undefined && options.add === undefined)
          return yield* new UsageError({ problem: "--prefix-char goes with --add" })
        const site = yield* loadSite
        if (list || create || validate || which || findRequest || findResolve || interactive || edits.length > 0)
          yield* warnOfIdle(site.settings, "here", {
            "--json": options.json && !list,
            "--context": (list || create || validate || findRequest || findResolve) && options.context
          })
        if (options.description !== undefined) yield* warn(site.settings, "--description is not saved in the suite")
        if (list) return yield* (options.json ? printJson : printLines)(yield* visibleSuites(site))
        if (path === undefined) return yield* new UsageError({ problem: "name the suite's folder" })
        if (edits.length > 0) return yield* editSuite(site, path, edits)
        if (!create) return yield* show(site, yield* openSuite(path), options)
        yield* createSuite(site, path)
        yield* warnIfWrappersCannotRun(site)
      })
  })
