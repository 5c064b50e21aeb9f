import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { type InvalidFile, ResolveFailed } from "../../../domain/errors/errors.ts"
import { type Graph, pruneTo } from "../../../domain/graph/graph.ts"
import { dependencyGraph, resolveGraph } from "../../../domain/graph/resolveGraph.ts"
import { readRxtGraph } from "../../../domain/graph/rxtGraph.ts"
import { drawTree } from "../../../domain/graph/tree.ts"
import type { Services, Site } from "../../site/site.ts"
import { type NotInContext, notInContext, resolverFor } from "../context/why.ts"
import { requireSolved } from "../resolve/resolve.ts"

export interface GraphOptions {
  readonly dependenciesOnly?: boolean
  readonly prunePackage?: string | undefined
}

const resolveOf = (site: Site, context: Context) =>
  Effect.gen(function* () {
    yield* requireSolved({ context })
    const resolver = yield* resolverFor(site, context)
    return { packages: yield* resolver.requirementsOf(context.variants), ephemerals: context.ephemerals }
  })

const wholeGraph = (site: Site, context: Context, { dependenciesOnly }: GraphOptions) => {
  if (dependenciesOnly) return Effect.map(resolveOf(site, context), dependencyGraph)
  if (context.status === "solved")
    return Effect.map(resolveOf(site, context), (resolve) => resolveGraph(context, resolve))
  const stored = readRxtGraph(context.graph)
  return stored
    ? Effect.succeed(stored)
    : new ResolveFailed({ description: "the failed context has no graph that reeve can read", hint: undefined })
}

/** The resolve graph, or for a failed context the graph of its failure. */
export const contextGraph = (
  site: Site,
  context: Context,
  options: GraphOptions = {}
): Effect.Effect<Graph, InvalidFile | ResolveFailed | NotInContext, Services> =>
  Effect.gen(function* () {
    const graph: Graph = yield* wholeGraph(site, context, options)
    const { prunePackage } = options
    return prunePackage === undefined
      ? graph
      : (pruneTo(graph, prunePackage) ?? (yield* notInContext(context, prunePackage)))
  })

export const contextTree = (
  site: Site,
  context: Context
): Effect.Effect<string, InvalidFile | ResolveFailed, Services> =>
  Effect.map(resolveOf(site, context), (resolve) => drawTree(context, resolve))
