import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors/errors.ts"
import { readDot, writeDot } from "../../domain/graph/dot.ts"
import { type Graph, pruneTo } from "../../domain/graph/graph.ts"
import { readRxtGraph, writeRxtGraph } from "../../domain/graph/rxtGraph.ts"
import { NODE_STYLES } from "../../domain/graph/style.ts"
import { maybe, Schema } from "../../domain/schema/schema.ts"
import { contextGraph } from "../../workflows/resolving/graph/contextGraph.ts"
import { showGraph, writeGraph } from "../../workflows/resolving/graph/pictures.ts"
import { contextOf, contextWireSchema } from "./contextWire.ts"
import { operation } from "./operation.ts"

export const describeGraph = (graph: Graph) => ({
  nodes: graph.nodes.map(({ kind, label }) => ({ label, ...NODE_STYLES[kind] })),
  edges: graph.edges,
  dot: writeDot(graph),
  compact: writeRxtGraph(graph)
})

const readGraph = (text: string) => readDot(text) ?? readRxtGraph(text)

export const GRAPH_OPERATIONS = {
  "context.graph": operation(
    () => Schema.Struct({ context: contextWireSchema(), dependenciesOnly: Schema.Boolean }),
    ({ context, dependenciesOnly }, { site }) =>
      contextOf(site, context).pipe(
        Effect.flatMap((read) => contextGraph(site, read, { dependenciesOnly })),
        Effect.map(describeGraph)
      )
  ),
  "graph.read": operation(
    () => Schema.Struct({ text: Schema.String, pruneTo: maybe(Schema.String) }),
    ({ text, pruneTo: name }) => {
      const graph = readGraph(text)
      const hint = "give what a context's graph(as_dot=True) gave"
      if (!graph) return new Refusal({ code: "invalid-value", problem: "the text is not a resolve graph", hint })
      const kept = name ? pruneTo(graph, name) : graph
      if (kept) return Effect.succeed(describeGraph(kept))
      return new Refusal({ code: "invalid-value", problem: `the graph has no ${name}`, hint: "check the name" })
    }
  ),
  /** With no `path`, it is shown. */
  "graph.draw": operation(
    () => Schema.Struct({ text: Schema.String, path: maybe(Schema.String), format: maybe(Schema.String) }),
    ({ text, path, format }, { site }) => {
      const read = readDot(text)
      // DOT that the caller has changed is drawn as it is.
      const graph = read && writeDot(read) === text ? read : (readRxtGraph(text) ?? text)
      return path ? writeGraph(site, graph, path, format ?? undefined) : showGraph(site, graph)
    }
  )
}
