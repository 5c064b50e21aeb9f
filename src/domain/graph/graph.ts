import * as Bits from "../collections/bits.ts"
import { escapeRegex } from "../python/patterns.ts"

export type NodeKind = "request" | "requirement" | "package" | "ephemeral" | "problem"
export type EdgeKind = "plain" | "conflict" | "cycle"

export interface Node {
  readonly kind: NodeKind
  readonly label: string
}

/** The ends are places in `nodes`. */
export interface Edge {
  readonly from: number
  readonly to: number
  readonly kind: EdgeKind
}

export interface Graph {
  readonly nodes: ReadonlyArray<Node>
  readonly edges: ReadonlyArray<Edge>
  readonly caption?: string
  /** For the legend, where a kind does not mean what it does in a resolve. */
  readonly meanings?: Readonly<Partial<Record<NodeKind | EdgeKind, string>>>
}

export class GraphBuilder implements Graph {
  readonly nodes: Array<Node> = []
  readonly edges: Array<Edge> = []
  private readonly places = new Map<string, number>()
  private readonly joined = new Set<number>()

  /** Nodes with one key are one node. A request and a requirement of the same text share theirs. */
  node(
    kind: NodeKind,
    label: string,
    key = kind === "request" || kind === "requirement" ? label : `${kind} ${label}`
  ): number {
    let place = this.places.get(key)
    if (place === undefined) {
      place = this.nodes.push({ kind, label }) - 1
      this.places.set(key, place)
    }
    return place
  }

  /** The first edge between two nodes stands. */
  edge(from: number, to: number, kind: EdgeKind = "plain"): void {
    const key = from * 2 ** 24 + to
    if (!this.joined.has(key)) this.edges.push({ from, to, kind })
    this.joined.add(key)
  }
}

const neighbours = ({ nodes, edges }: Graph, end: "from" | "to"): Array<Array<number>> => {
  const lists = nodes.map((): Array<number> => [])
  for (const edge of edges) lists[edge[end === "to" ? "from" : "to"]]?.push(edge[end])
  return lists
}

const reachedFrom = (starts: ReadonlyArray<number>, lists: ReadonlyArray<ReadonlyArray<number>>): Set<number> => {
  const reached = new Set(starts)
  for (const node of reached) for (const next of lists[node] ?? []) reached.add(next)
  return reached
}

export const subgraph = ({ nodes, edges, caption, meanings }: Graph, kept: ReadonlyArray<number>): Graph => {
  const places = new Map(kept.map((old, place) => [old, place]))
  return {
    ...(caption && { caption }),
    ...(meanings && { meanings }),
    nodes: kept.map((place) => nodes[place] as Node),
    edges: edges.flatMap((edge) => {
      const from = places.get(edge.from)
      const to = places.get(edge.to)
      return from === undefined || to === undefined ? [] : [{ ...edge, from, to }]
    })
  }
}

/**
 * Without the requests that touch nothing, such as a weak one for a family that is not in the resolve.
 * A search that gave up has no edges at all, and then the requests for packages are all that there is to show.
 */
export const withoutIdleRequests = (graph: Graph): Graph => {
  const touched = new Set(graph.edges.flatMap(({ from, to }) => [from, to]))
  const isShown = ({ kind, label }: Node, place: number) =>
    kind !== "request" || touched.has(place) || (touched.size === 0 && !/^[~!]/.test(label))
  return subgraph(
    graph,
    graph.nodes.flatMap((node, place) => (isShown(node, place) ? [place] : []))
  )
}

/** `starts`, and all that lies beyond them towards that end of the edges. */
export const beyond = (graph: Graph, starts: ReadonlyArray<number>, end: "from" | "to"): Set<number> =>
  reachedFrom(starts, neighbours(graph, end))

/** Only what leads to the family; undefined when the graph does not have it. */
export const pruneTo = (graph: Graph, family: string): Graph | undefined => {
  const mention = new RegExp(`(?:^[!~]?| of )${escapeRegex(family)}(?![\\w.])`)
  const starts = graph.nodes.flatMap(({ label }, place) => (mention.test(label) ? [place] : []))
  if (starts.length === 0) return undefined
  return subgraph(
    graph,
    [...beyond(graph, starts, "from")].sort((a, b) => a - b)
  )
}

/** Without the edges that a longer path implies, and without the requirements that this leaves unused. */
export const withoutImplied = (graph: Graph): Graph => {
  const targets = neighbours(graph, "to")
  // A requirement stands for the package that meets it.
  const meaning = (node: number) =>
    graph.nodes[node]?.kind === "requirement" || graph.nodes[node]?.kind === "request"
      ? (targets[node]?.[0] ?? node)
      : node
  const below = targets.map((direct) => {
    const bits: Array<number> = []
    for (const node of reachedFrom(direct, targets)) Bits.add(bits, node)
    return bits
  })
  const isImplied = ({ from, to, kind }: Edge) =>
    kind === "plain" &&
    (targets[from] ?? []).some((other) => {
      const reach = below[meaning(other)] ?? []
      return other !== to && Bits.has(reach, meaning(to)) && !Bits.has(reach, from)
    })
  const edges = graph.edges.filter((edge) => !isImplied(edge))
  const pointedAt = new Set(edges.map(({ to }) => to))
  const kept = graph.nodes.flatMap(({ kind }, place) => (kind !== "requirement" || pointedAt.has(place) ? [place] : []))
  return subgraph({ ...graph, edges }, kept)
}
