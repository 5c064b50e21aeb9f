import { expect, it } from "vitest"
import { drawable, readDot, writeDot, writeDrawableDot, writeLegendedDot } from "../../../src/domain/graph/dot.ts"
import { GraphBuilder, withoutIdleRequests, withoutImplied } from "../../../src/domain/graph/graph.ts"
import { legendOf } from "../../../src/domain/graph/legend.ts"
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

const labels = ({ nodes }) => nodes.map(({ label }) => label)

const withIdleRequests = () =>
  resolveGraph(
    { request: requirements("a !x"), implicits: requirements("~b ~y") },
    outcomeOf({ "a-1": "b", "b-1": "" }, "a")
  )

it("leaves out the requests that touch nothing", () => {
  const whole = withIdleRequests()
  const graph = withoutIdleRequests(whole)
  expect(labels(whole).filter((label) => !labels(graph).includes(label))).toEqual(["!x", "~y (implicit)"])
  expect(arrows(graph)).toEqual(arrows(whole))
})

it("still shows what was asked for when a search gave up", () => {
  const asked = { request: requirements("a b"), implicits: requirements("~y") }
  expect(labels(withoutIdleRequests(resolveGraph(asked, { packages: [], ephemerals: [] })))).toEqual(["a", "b"])
})

it("has only the kinds that are drawn in a legend", () => {
  const builder = new GraphBuilder()
  builder.node("request", "idle")
  builder.edge(builder.node("requirement", "a-1"), builder.node("requirement", "a-2"), "conflict")
  expect(legendOf(withoutIdleRequests(builder))).toEqual({
    nodes: [{ kind: "requirement", meaning: "a package's requirement" }],
    edges: [{ kind: "conflict", meaning: "cannot both be satisfied" }]
  })
  expect(writeDrawableDot(builder)).toContain("cannot both be satisfied")
  expect(writeDrawableDot(builder)).not.toMatch(/idle|your request/)
  expect(writeDot(drawable(builder))).not.toMatch(/idle|Legend/)
})

it("adds no node or edge to DOT for the legend", () => {
  const graph = withIdleRequests()
  expect(readDot(writeLegendedDot(graph))).toEqual(withoutIdleRequests(graph))
})
