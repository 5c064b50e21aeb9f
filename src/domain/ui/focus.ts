// The part of a graph that is about one family.
import { type Graph, type Node, subgraph } from "../graph/graph.ts"

/** Undefined for a node that is a sentence. */
export const familyOf = ({ kind, label }: Node): string | undefined =>
  kind === "problem" ? undefined : (/ of ([\w.]+)/.exec(label) ?? /^[!~]?([\w.]+)/.exec(label))?.[1]

export const familiesIn = ({ nodes }: Graph): Array<string> =>
  [...new Set(nodes.flatMap((node) => familyOf(node) ?? []))].sort()

/** The family, what leads to it, and what it leads to. A graph that lacks the family stays whole. */
export const focusOn = (graph: Graph, family: string): Graph => {
  const starts = graph.nodes.flatMap((node, place) => (familyOf(node) === family ? [place] : []))
  if (starts.length === 0) return graph
  const following = (tail: "from" | "to", head: "from" | "to") => {
    const reached = new Set(starts)
    const edges = graph.nodes.map((): Array<Graph["edges"][number]> => [])
    for (const edge of graph.edges) edges[edge[tail]]?.push(edge)
    for (const place of reached) for (const edge of edges[place] ?? []) reached.add(edge[head])
    return reached
  }
  const [above, below] = [following("to", "from"), following("from", "to")]
  const kept = [...new Set([...above, ...below])].sort((a, b) => a - b)
  return subgraph({ ...graph, edges: graph.edges.filter(({ from, to }) => above.has(to) || below.has(from)) }, kept)
}
