import { expect, it } from "vitest"
import { writeDot } from "../../../src/domain/graph/dot.ts"
import { GraphBuilder, withoutImplied } from "../../../src/domain/graph/graph.ts"
import { resolveGraph } from "../../../src/domain/graph/resolveGraph.ts"
import { readRxtGraph, writeRxtGraph } from "../../../src/domain/graph/rxtGraph.ts"
import { outcomeOf, requirements } from "../../support/solver.ts"

const arrows = ({ nodes, edges }) =>
  edges.map(({ from, to, kind }) => `${nodes[from].label} ${kind} ${nodes[to].label}`).sort()

it("drops only the edges that a longer path implies", () => {
  const resolve = outcomeOf({ "a-1": "b c-1 !x", "b-1": "c", "c-1": "" }, "a")
  const graph = withoutImplied(resolveGraph({ request: requirements("a"), implicits: [] }, resolve))
  expect(arrows(graph)).toEqual([
    "a plain a-1[]",
    "a-1[] plain !x",
    "a-1[] plain b",
    "b plain b-1[]",
    "b-1[] plain c",
    "c plain c-1[]"
  ])
})

it("keeps a label as text in a context file and in DOT", () => {
  const builder = new GraphBuilder()
  builder.edge(builder.node("request", "a"), builder.node("problem", `it's "\\N" &lt; é`), "conflict")
  expect(readRxtGraph(writeRxtGraph(builder))).toEqual({ nodes: builder.nodes, edges: builder.edges })
  expect(writeDot(builder)).toContain(`label="it's \\"\\\\N\\" &amp;lt; é"`)
})

it("reads a graph with attributes and groups of its own, as rez's have, and refuses other text", () => {
  const text =
    "{'nodes': [((('fontsize', 9),), [('x', 'a-1'), 'b'])], 'edges': [((('color', 'red'),), [('x', 'b', 'CONFLICT')])]}"
  expect(arrows(readRxtGraph(text))).toEqual(["a-1 conflict b"])
  expect([readRxtGraph("digraph g {}"), readRxtGraph("{'nodes': 3}")]).toEqual([undefined, undefined])
})
