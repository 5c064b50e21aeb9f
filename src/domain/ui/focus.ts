// The part of a graph that is about one family.
import { beyond, type Graph, type Node, subgraph } from "../graph/graph.ts"

/** Undefined for a node that is a sentence. */
export const familyOf = ({ kind, label }: Node): string | undefined =>
  kind === "problem" ? undefined : (/ of ([\w.]+)/.exec(label) ?? /^[!~]?([\w.]+)/.exec(label))?.[1]

export const familiesIn = ({ nodes }: Graph): Array<string> =>
  [...new Set(nodes.flatMap((node) => familyOf(node) ?? []))].sort()

/** The family, what leads to it, and what it leads to. A graph that lacks the family stays whole. */
export const focusOn = (graph: Graph, family: string): Graph => {
  const starts = graph.nodes.flatMap((node, place) => (familyOf(node) === family ? [place] : []))
  if (starts.length === 0) return graph
  const [above, below] = [beyond(graph, starts, "from"), beyond(graph, starts, "to")]
  const kept = [...new Set([...above, ...below])].sort((a, b) => a - b)
  return subgraph({ ...graph, edges: graph.edges.filter(({ from, to }) => above.has(to) || below.has(from)) }, kept)
}
