// A worker, since Graphviz may take seconds over a large graph. It gives only positions, so no label becomes markup.
import { instance } from "@viz-js/viz"
import { drawable, writeDot } from "../../domain/graph/dot.ts"
import type { Graph } from "../../domain/graph/graph.ts"
import { legendOf } from "../../domain/graph/legend.ts"
import { EDGE_LABELS } from "../../domain/graph/style.ts"
import type { Drawing, LaidOut, Point } from "./drawing.ts"

const POINTS_IN_AN_INCH = 72

/** The parts of Graphviz's format `json` that are used. */
interface Positions {
  readonly bb: string
  readonly objects?: ReadonlyArray<{
    readonly pos: string
    readonly width: string
    readonly height: string
    readonly _ldraw_?: ReadonlyArray<{ readonly text?: string }>
  }>
  readonly edges?: ReadonlyArray<{ readonly pos?: string; readonly lp?: string; readonly label?: string }>
}

const drawingOf = (graph: Graph, { bb, objects = [], edges = [] }: Positions): Drawing => {
  const [, , width = 0, height = 0] = bb.split(",").map(Number)
  const pointOf = (text: string): Point => {
    const [x = 0, y = 0] = text.split(",").slice(-2).map(Number)
    return { x, y: height - y }
  }
  // A spline, whose ends are apart from it where they have an arrowhead.
  const pathOf = (pos: string): string => {
    const words = pos.split(" ")
    const at = (start: RegExp) =>
      words
        .filter((word) => start.test(word))
        .map(pointOf)
        .map(({ x, y }) => `${x},${y}`)
    const [first, ...curve] = at(/^[-\d]/)
    return `M${[...at(/^s/), first].join("L")}C${[curve.join(" "), ...at(/^e/)].join("L")}`
  }
  return {
    width,
    height,
    nodes: graph.nodes.map((node, place) => {
      const { pos = "", width = 0, height = 0, _ldraw_ = [] } = objects[place] ?? {}
      const size = { width: +width * POINTS_IN_AN_INCH, height: +height * POINTS_IN_AN_INCH }
      return { ...node, ...pointOf(pos), ...size, lines: _ldraw_.flatMap(({ text }) => text ?? []) }
    }),
    edges: edges.flatMap(({ pos, lp, label }) => {
      const kind = (["conflict", "cycle"] as const).find((each) => EDGE_LABELS[each] === label) ?? "plain"
      return pos ? { kind, path: pathOf(pos), label: lp ? pointOf(lp) : undefined } : []
    }),
    legend: legendOf(graph),
    caption: graph.caption && `${graph.caption} Zoom in, or click a package to focus on it.`
  }
}

/** The two sides of a conflict stand side by side, and a large graph spreads out to the shape of a window. */
const forScreen = (dot: string): string =>
  dot.replaceAll('dir="both"', "$&, minlen=0").replace('rankdir="LR"', "$&, ranksep=3")

const graphviz = instance()

const layOut = async (whole: Graph): Promise<LaidOut> => {
  try {
    const graph = drawable(whole)
    const dot = forScreen(writeDot({ nodes: graph.nodes, edges: graph.edges }))
    const positions = (await graphviz).renderJSON(dot, { nodeAttributes: { margin: "0.13,0.07" } })
    return { drawing: drawingOf(graph, positions as Positions) }
  } catch (cause) {
    return { problem: `${cause}` }
  }
}

addEventListener("message", async ({ data }: MessageEvent<Graph>) => postMessage(await layOut(data)))
