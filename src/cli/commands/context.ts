import * as Effect from "effect/Effect"
import type { Context } from "../../domain/context/context.ts"
import { writeDot } from "../../domain/graph/dot.ts"
import { packageName, variantUri } from "../../domain/package/package.ts"
import { textsOf } from "../../domain/requirement/requirement.ts"
import { listed } from "../../domain/text/words.ts"
import { describeResolve } from "../../services/context/describe.ts"
import { contextFile } from "../../services/context/obtainContext.ts"
import { loadContext } from "../../services/context/savedContext.ts"
import { contextGraph, contextTree } from "../../services/graph/contextGraph.ts"
import { showGraph, writeGraph } from "../../services/graph/pictures.ts"
import { Output } from "../../services/Output.ts"
import { withCachedRoots } from "../../services/packageCache/useCache.ts"
import { requireSolved } from "../../services/resolve/resolve.ts"
import { loadSite } from "../../services/site/loadSite.ts"
import type { Site } from "../../services/site/site.ts"
import { type CommandSpec, command, option, UsageError, type Values } from "../options.ts"

const OPTIONS = {
  request: option("flag", "--req --print-request", "Print only the request, without the implicit ones"),
  resolve: option("flag", "--res --print-resolve", "Print only the resolved packages"),
  sourceOrder: option("flag", "--so --source-order", "List packages in the order that their commands run, not by name"),
  uris: option("flag", "--su --show-uris", "Show each package's definition file and variant in place of its root"),
  tree: option("flag", "--tree", "Print the packages as a tree of who requires what"),
  graph: option("flag", "-g --graph", "Show the resolve graph, or the failure's, as an image"),
  printGraph: option("flag", "--pg --print-graph", "Print the graph as DOT"),
  writeGraph: option(
    "value",
    "--wg --write-graph FILE",
    "Write the graph as .svg or .dot, or any format of an installed dot"
  ),
  dependenciesOnly: option("flag", "-d --dependency-graph", "Draw only packages, without their requirements' ranges"),
  prunePackage: option("value", "--pp --prune-package NAME", "Draw only what leads to NAME")
}
type Options = Values<typeof OPTIONS>

const VIEWS = ["request", "resolve", "tree", "graph", "printGraph", "writeGraph"] as const

const wantsGraph = (options: Options): boolean =>
  options.graph ||
  options.printGraph ||
  options.dependenciesOnly ||
  (options.writeGraph ?? options.prunePackage) !== undefined

const draw = (site: Site, context: Context, options: Options) =>
  Effect.gen(function* () {
    const graph = yield* contextGraph(site, context, options)
    if (options.printGraph) return yield* (yield* Output).print(writeDot(graph))
    yield* options.writeGraph === undefined ? showGraph(site, graph) : writeGraph(site, graph, options.writeGraph)
  })

const describe = (site: Site, context: Context, options: Options) =>
  Effect.gen(function* () {
    if (options.tree) return yield* contextTree(site, context)
    if (options.request) return `${textsOf(context.request).join(" ")}\n`
    if (!options.resolve) return `${yield* describeResolve(site, yield* withCachedRoots(site, context), options)}\n`
    yield* requireSolved({ context })
    if (options.uris) return context.variants.map((variant) => `${variantUri(variant)}\n`).join("")
    return `${context.variants.map((variant) => packageName(variant.package)).join(" ")}\n`
  })

export const contextCommand = (): CommandSpec =>
  command({
    summary: "Show the current context, or a saved one",
    usage: "[FILE]",
    words: { least: 0, most: 1 },
    options: OPTIONS,
    printsData: () => true,
    run: ({ options, words: [file] }) =>
      Effect.gen(function* () {
        const views = VIEWS.filter((view) => options[view]).map((view) => OPTIONS[view].names[0] as string)
        if (views.length > 1) return yield* new UsageError({ problem: `give only one of ${listed(views)}` })
        if (wantsGraph(options) && (options.request || options.resolve || options.tree)) {
          return yield* new UsageError({ problem: `-d and --pp shape a graph, and ${views[0]} prints none` })
        }
        const site = yield* loadSite
        const context = yield* loadContext(site, yield* contextFile(site, file))
        if (wantsGraph(options)) return yield* draw(site, context, options)
        yield* (yield* Output).print(yield* describe(site, context, options))
      })
  })
