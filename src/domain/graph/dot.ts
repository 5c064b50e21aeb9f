import { type Edge, type Graph, type NodeKind, withoutIdleRequests, withoutImplied } from "./graph.ts"
import { type Legend, legendOf } from "./legend.ts"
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

const cell = (attributes: string, text: string): string =>
  `<TD ${attributes}>${text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</TD>`

/** The graph's own label, so that it adds no node or edge for a program that reads the DOT. */
const legendLabel = ({ nodes, edges }: Legend, caption: string | undefined): string => {
  const swatches = nodes.map(({ kind, meaning }) => {
    const { fillcolor, style } = NODE_STYLES[kind]
    const outline = style?.includes("dashed") ? ' STYLE="dashed"' : ""
    return `<TD WIDTH="26" BORDER="1" BGCOLOR="${fillcolor}"${outline}></TD>${cell('ALIGN="LEFT"', meaning)}`
  })
  const arrows = edges.map(({ kind, meaning }) => {
    const { color = "black", dir } = EDGE_STYLES[kind]
    const arrow = `<FONT COLOR="${color}" POINT-SIZE="12">${dir === "both" ? "&harr;" : "&rarr;"}</FONT>`
    return `<TD>${arrow}</TD>${cell('ALIGN="LEFT"', meaning)}`
  })
  const heading = '<TD ALIGN="LEFT" COLSPAN="2"><B>Legend</B></TD>'
  const rows = [heading, ...swatches, ...arrows, ...(caption ? [cell('ALIGN="LEFT" COLSPAN="2"', caption)] : [])]
  const table = rows.map((row) => `<TR>${row}</TR>`).join("")
  const key = `<TABLE COLOR="gray40" BORDER="1" CELLBORDER="0" CELLSPACING="4" CELLPADDING="0">${table}</TABLE>`
  // The empty row holds the legend off the nodes.
  return `<<TABLE BORDER="0"><TR><TD HEIGHT="8"></TD></TR><TR><TD>${key}</TD></TR></TABLE>>`
}

export const writeDot = ({ nodes, edges, caption }: Graph, legend?: Legend): string => {
  // Every fixed-width font has the same measures, so labels fit their boxes whichever one the viewer has.
  const font = { fontname: "Courier", fontsize: "10" }
  // Bounds on Graphviz's passes, to keep the layout of a large resolve short.
  const effort: Attributes = edges.length > MOST_EDGES_DRAWN ? { nslimit: "2", mclimit: "0.5", rankdir: "LR" } : {}
  const lines = [
    `graph ${listOf({ ...font, ranksep: "0.35", ...effort, ...(caption && !legend && { label: caption, labelloc: "t" }) })}`,
    ...(legend?.nodes.length ? [`graph [label=${legendLabel(legend, caption)}, labeljust="l", pad="0.15"]`] : []),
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

/** DOT for a person: with a legend, and without the requests that touch nothing. */
export const writeLegendedDot = (whole: Graph): string => {
  const graph = withoutIdleRequests(whole)
  return writeDot(graph, legendOf(graph))
}

/** What a picture shows. A large graph also loses the edges that others imply, and says so. */
export const drawable = (graph: Graph): Graph =>
  withoutIdleRequests(
    graph.edges.length > MOST_EDGES_DRAWN
      ? { ...withoutImplied(graph), caption: "Requirements that follow from others are not drawn." }
      : graph
  )

export const writeDrawableDot = (graph: Graph): string => writeLegendedDot(drawable(graph))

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
