import type { EdgeKind, Graph, NodeKind } from "./graph.ts"

export interface Legend {
  readonly nodes: ReadonlyArray<{ readonly kind: NodeKind; readonly meaning: string }>
  readonly edges: ReadonlyArray<{ readonly kind: EdgeKind; readonly meaning: string }>
}

const NODE_MEANINGS: Readonly<Record<NodeKind, string>> = {
  request: "your request",
  requirement: "a package's requirement",
  package: "package",
  ephemeral: "ephemeral",
  problem: "problem"
}

const EDGE_MEANINGS: Readonly<Record<EdgeKind, string>> = {
  plain: "requires, or resolves to",
  conflict: "cannot both be satisfied",
  cycle: "part of a dependency cycle"
}

/** The kinds of node and edge that the graph has, and no others. style.ts says how each is drawn. */
export const legendOf = (graph: Graph): Legend => {
  const entries = <Kind extends NodeKind | EdgeKind>(
    usual: Readonly<Record<Kind, string>>,
    items: ReadonlyArray<{ readonly kind: Kind }>
  ) =>
    (Object.keys(usual) as Array<Kind>)
      .filter((kind) => items.some((item) => item.kind === kind))
      .map((kind) => ({ kind, meaning: graph.meanings?.[kind] ?? usual[kind] }))
  return { nodes: entries(NODE_MEANINGS, graph.nodes), edges: entries(EDGE_MEANINGS, graph.edges) }
}
