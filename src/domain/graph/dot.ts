import { type Edge, type Graph, type NodeKind, withoutImplied } from "./graph.ts"
import { type Attributes, EDGE_LABELS, EDGE_STYLES, NODE_STYLES } from "./style.ts"

const MOST_EDGES_DRAWN = 400
const LABEL_WIDTH = 48

/** Graphviz reads backslash escapes and HTML entities in a label, and a user's text must stay text. */
const quote = (text: string): string =>
  `"${text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;").replaceAll("\n", "\\n")}"`

const listOf = (attributes: Attributes): string =>
  `[${Object.entries(attributes)
    .map(([name, value]) => `${name}=${quote(value)}`)
    .join(", ")}]`

const wrapped = (label: string): string =>
  label.replace(new RegExp(`(?=.{${LABEL_WIDTH + 1}})(.{1,${LABEL_WIDTH}}) `, "g"), "$1\n")

export const writeDot = ({ nodes, edges, caption }: Graph): string => {
  // Every fixed-width font has the same measures, so labels fit their boxes whichever one the viewer has.
  const font = { fontname: "Courier", fontsize: "10" }
  // Bounds on Graphviz's passes, to keep the layout of a large resolve short.
  const effort: Attributes = edges.length > MOST_EDGES_DRAWN ? { nslimit: "2", mclimit: "0.5", rankdir: "LR" } : {}
  const lines = [
    `graph ${listOf({ ...font, ranksep: "0.35", ...effort, ...(caption && { label: caption, labelloc: "t" }) })}`,
    `node ${listOf({ ...font, shape: "box", height: "0.25" })}`,
    `edge ${listOf(font)}`,
    ...nodes.map(({ kind, label }, place) => `_${place} ${listOf({ label: wrapped(label), ...NODE_STYLES[kind] })}`),
    ...edges.map(
      ({ from, to, kind }) =>
        `_${from} -> _${to} ${listOf({ ...EDGE_STYLES[kind], ...(kind !== "plain" && { label: EDGE_LABELS[kind] }) })}`
    )
  ]
  return `digraph resolve {\n${lines.map((line) => `  ${line};\n`).join("")}}\n`
}

/** For a picture. A large graph loses the edges that others imply, and says so. */
export const writeDrawableDot = (graph: Graph): string =>
  writeDot(
    graph.edges.length > MOST_EDGES_DRAWN
      ? { ...withoutImplied(graph), caption: "Requirements that follow from others are not drawn." }
      : graph
  )

/** The graph that `writeDot` wrote. Undefined for any other text. */
export const readDot = (text: string): Graph | undefined => {
  if (!text.startsWith("digraph resolve {")) return undefined
  const kinds = Object.keys(NODE_STYLES) as Array<NodeKind>
  const nodes = [...text.matchAll(/^ {2}_\d+ \[label="((?:[^"\\]|\\.)*)"(.*)$/gm)].map(
    ([, label = "", style = ""]) => ({
      kind: kinds.find((kind) => style === `, ${listOf(NODE_STYLES[kind]).slice(1)};`) ?? "problem",
      label: label.replace(/\\(.)/g, (_, escaped) => (escaped === "n" ? " " : escaped)).replaceAll("&amp;", "&")
    })
  )
  const edges = [...text.matchAll(/^ {2}_(\d+) -> _(\d+) (.*)$/gm)].map(
    ([, from, to, style = ""]): Edge => ({
      from: Number(from),
      to: Number(to),
      kind: (["conflict", "cycle"] as const).find((kind) => style.includes(quote(EDGE_LABELS[kind]))) ?? "plain"
    })
  )
  return { nodes, edges }
}
