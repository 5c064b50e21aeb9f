import * as Effect from "effect/Effect"
import type { Context } from "../../domain/context/context.ts"
import { readRxt } from "../../domain/context/rxt.ts"
import { resolveData } from "../../domain/context/summary.ts"
import { writeLegendedDot } from "../../domain/graph/dot.ts"
import { packageName, variantUri } from "../../domain/package/package.ts"
import { textsOf } from "../../domain/requirement/requirement.ts"
import { describeContextTools } from "../../domain/suite/describe.ts"
import { baseName } from "../../domain/text/path.ts"
import { compareText, listed } from "../../domain/text/words.ts"
import { Host } from "../../services/Host.ts"
import { print, printLines } from "../../services/Output.ts"
import { resolveAgain } from "../../workflows/inspecting/contexts/compare.ts"
import { withCachedRoots } from "../../workflows/launching/packageCache/useCache.ts"
import { toolsOf } from "../../workflows/launching/tools/tools.ts"
import { describeResolve } from "../../workflows/resolving/context/describe.ts"
import { contextFile } from "../../workflows/resolving/context/obtainContext.ts"
import { loadContext } from "../../workflows/resolving/context/savedContext.ts"
import { contextGraph, contextTree } from "../../workflows/resolving/graph/contextGraph.ts"
import { showGraph, writeGraph } from "../../workflows/resolving/graph/pictures.ts"
import { requireSolved } from "../../workflows/resolving/resolve/resolve.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import type { Site } from "../../workflows/site/site.ts"
import { inputPath, readText } from "../../workflows/support/files/files.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import type { Values } from "../syntax/option.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"
import { showDifferences, showInterpreted, showVariable, showWhich } from "./contextViews.ts"
import { warnOfIdle } from "./idleOptions.ts"
import { INTERPRET_OPTIONS } from "./interpretOptions.ts"
import { JSON_OPTION, printJson } from "./json.ts"

const contextOptions = () => ({
  request: option.flag("--req --print-request", "Print only the request, without the implicit ones"),
  resolve: option.flag("--res --print-resolve", "Print only the resolved packages"),
  sourceOrder: option.flag("--so --source-order", "List packages in the order that their commands run, not by name"),
  uris: option.flag("--su --show-uris", "Show each package's definition file and variant instead of its root"),
  tree: option.flag("--tree", "Print the packages as a tree of who requires what"),
  graph: option.flag("-g --graph", "Show the resolve graph, or the failure's, as an image"),
  printGraph: option.flag("--pg --print-graph", "Print the graph as DOT"),
  writeGraph: option.text(
    "--wg --write-graph FILE",
    "Write the graph as .svg or .dot, or any format of an installed dot"
  ),
  dependenciesOnly: option.flag("-d --dependency-graph", "Draw only packages, without their requirements' ranges"),
  prunePackage: option.text("--pp --prune-package NAME", "Draw only what leads to NAME"),
  tools: option.flag("-t --tools", "List the packages' tools"),
  which: option.text("--which PROGRAM", "Print where the context finds a program"),
  variable: option.text("--var NAME", "Show which package added each entry of an environment variable"),
  interpret: option.flag("-i --interpret", "Print what the context does to the environment"),
  ...INTERPRET_OPTIONS,
  diff: option.text("--diff FILE", "List the packages that differ in another context"),
  fetch: option.flag("--fetch", "List the packages that would differ if the request were resolved now"),
  verbose: option.flag("-v --verbose", "Also show who created the context, and from which repositories"),
  json: JSON_OPTION
})
type Options = Values<ReturnType<typeof contextOptions>>

const VIEWS = [
  "request",
  "resolve",
  "tree",
  "graph",
  "printGraph",
  "writeGraph",
  "tools",
  "which",
  "variable",
  "interpret",
  "diff",
  "fetch"
] as const

const wantsGraph = (options: Options): boolean =>
  options.graph ||
  options.printGraph ||
  options.dependenciesOnly ||
  (options.writeGraph ?? options.prunePackage) !== undefined

const draw = (site: Site, context: Context, options: Options) =>
  Effect.gen(function* () {
    const graph = yield* contextGraph(site, context, options)
    if (options.printGraph) return yield* print(writeLegendedDot(graph))
    yield* options.writeGraph === undefined ? showGraph(site, graph) : writeGraph(site, graph, options.writeGraph)
  })

const describe = (site: Site, context: Context, options: Options) =>
  Effect.gen(function* () {
    if (options.tree) return yield* contextTree(site, context)
    return `${yield* describeResolve(site, yield* withCachedRoots(site, context), options)}\n`
  })

/** One a line for a program, and side by side for a person. */
const printItems = (items: ReadonlyArray<string>) =>
  Effect.flatMap(Host, (host) => printLines(host.stdoutIsTerminal() ? [items.join(" ")] : items))

const showResolve = (context: Context, { uris }: Options) =>
  Effect.andThen(
    requireSolved({ context }),
    printItems(context.variants.map((variant) => (uris ? variantUri(variant) : packageName(variant.package))))
  )

/** The request is in the file itself, so the packages need not be there any more. */
const showRequest = (path: string, { json }: Options) =>
  Effect.gen(function* () {
    const file = yield* inputPath(path)
    const { context } = yield* readRxt(file, yield* readText(file))
    yield* (json ? printJson : printItems)(textsOf(context.request))
  })

const show = (site: Site, context: Context, file: string, options: Options) =>
  Effect.gen(function* () {
    const { json } = options
    if (wantsGraph(options)) return yield* draw(site, context, options)
    if (options.interpret) return yield* showInterpreted(site, context, file, options)
    if (options.which !== undefined) return yield* showWhich(site, context, options, options.which)
    if (options.variable !== undefined) return yield* showVariable(site, context, options, options.variable)
    if (options.fetch)
      return yield* showDifferences(site, context, yield* resolveAgain(site, context), ["current", "updated"], json)
    if (options.diff !== undefined)
      return yield* showDifferences(
        site,
        context,
        yield* loadContext(site, options.diff),
        [baseName(file), baseName(options.diff)],
        json
      )
    if (!options.tools && json) return yield* printJson(resolveData(context))
    if (options.resolve) return yield* showResolve(context, options)
    if (!options.tools) return yield* print(yield* describe(site, context, options))
    const tools = (yield* toolsOf(site, context)).sort((a, b) => compareText(a.tool, b.tool))
    yield* json ? printJson(tools) : printLines(describeContextTools(tools))
  })

export const contextCommand = (): ReeveCommand => {
  const table = contextOptions()
  return command("context", {
    summary: "Show the current context (a resolved environment), or a saved one",
    examples: [
      ["reeve context --tree", "Show which package requires which in this shell"],
      ["reeve context shot.rxt --wg shot.svg", "Draw a saved context"]
    ],
    usage: "[FILE]",
    args: { file: argument.optional },
    options: table,
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { file } }) =>
      Effect.gen(function* () {
        const views = VIEWS.filter((view) => options[view]).map((view) => table[view].syntax.names[0] as string)
        if (views.length > 1) return yield* new UsageError({ problem: `give only one of ${listed(views)}` })
        if (wantsGraph(options) && views.length > 0 && !(options.graph || options.printGraph || options.writeGraph)) {
          return yield* new UsageError({ problem: `-d and --pp shape a graph, and ${views[0]} prints none` })
        }
        if ((options.format || options.style) && !options.interpret)
          return yield* new UsageError({ problem: "--format and --style go with --interpret" })
        if (options.json && (options.tree || wantsGraph(options)))
          return yield* new UsageError({ problem: "a tree or a graph has no JSON form" })
        const site = yield* loadSite
        if (!options.interpret && (options.which ?? options.variable) === undefined)
          yield* warnOfIdle(site.settings, "without --interpret, --which or --var", { "--no-env": options.noEnv })
        if (wantsGraph(options) || (views.length > 0 && !options.resolve))
          yield* warnOfIdle(site.settings, "on this view", {
            "--show-uris": options.uris,
            "--source-order": options.sourceOrder
          })
        const path = yield* contextFile(site, file)
        if (options.request) return yield* showRequest(path, options)
        yield* show(site, yield* loadContext(site, path), path, options)
      })
  })
}
