// A graph as the Python literal that rez keeps in an .rxt file: nodes and edges, in groups that share attributes.
import * as Either from "effect/Either"
import { attempt } from "../python/cursor.ts"
import { readLiteral } from "../python/literal.ts"
import { decode, Schema } from "../schema/schema.ts"
import type { EdgeKind, Graph, NodeKind } from "./graph.ts"
import { type Attributes, EDGE_LABELS, EDGE_STYLES, NODE_STYLES } from "./style.ts"

const writeGroups = <Kind extends string>(
  styles: Readonly<Record<Kind, Attributes>>,
  items: (kind: Kind) => Array<string>
): string =>
  (Object.entries(styles) as Array<[Kind, Attributes]>)
    .map(
      ([kind, style]) =>
        `((${Object.entries(style)
          .map(([name, value]) => `('${name}', '${value}'), `)
          .join("")}), [${items(kind).join(", ")}])`
    )
    .join(", ")

export const writeRxtGraph = ({ nodes, edges }: Graph): string => {
  // A JSON string is a Python string too.
  const nodesOf = (kind: NodeKind) =>
    nodes.flatMap((node, place) => (node.kind === kind ? [`('_${place}', ${JSON.stringify(node.label)})`] : []))
  const edgesOf = (kind: EdgeKind) => {
    const label = kind === "plain" ? "" : `, '${EDGE_LABELS[kind]}'`
    return edges.filter((edge) => edge.kind === kind).map(({ from, to }) => `('_${from}', '_${to}'${label})`)
  }
  return `{'nodes': [${writeGroups(NODE_STYLES, nodesOf)}], 'edges': [${writeGroups(EDGE_STYLES, edgesOf)}]}`
}

const graphSchema = () => {
  const tuple = <A, I>(items: Schema.Schema<A, I>) => Schema.Struct({ items })
  const attributes = tuple(Schema.Array(tuple(Schema.Tuple(Schema.String, Schema.Unknown))))
  const item = Schema.Union(Schema.String, tuple(Schema.Array(Schema.String)))
  const groups = Schema.optional(Schema.Array(tuple(Schema.Tuple(attributes, Schema.Array(item)))))
  return Schema.Struct({ nodes: groups, edges: groups })
}

/** Undefined when the text is not such a graph. */
export const readRxtGraph = (text: string): Graph | undefined => {
  const groups = Either.getOrUndefined(decode(graphSchema(), attempt(text, readLiteral)))
  if (!groups) return undefined
  const [nodes = [], edges = []] = [groups.nodes, groups.edges].map((some = []) =>
    some.flatMap(({ items: [attributes, items] }) => {
      const style = Object.fromEntries(attributes.items.map((pair) => pair.items))
      return items.map((item) => ({ style, fields: typeof item === "string" ? [item] : item.items }))
    })
  )
  const places = new Map(nodes.map(({ fields }, place) => [fields[0], place]))
  const kinds = Object.keys(NODE_STYLES) as Array<NodeKind>
  return {
    nodes: nodes.map(({ style, fields }) => ({
      kind:
        kinds.find((kind) => Object.entries(NODE_STYLES[kind]).every(([name, value]) => style[name] === value)) ??
        "problem",
      label: fields.at(-1) ?? ""
    })),
    edges: edges.flatMap(({ fields: [source, target, label] }) => {
      const from = places.get(source)
      const to = places.get(target)
      const kind = (["conflict", "cycle"] as const).find((each) => EDGE_LABELS[each] === label) ?? "plain"
      return from === undefined || to === undefined ? [] : [{ from, to, kind }]
    })
  }
}
