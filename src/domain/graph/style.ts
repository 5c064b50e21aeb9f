import type { EdgeKind, NodeKind } from "./graph.ts"

export type Attributes = Readonly<Record<string, string>>

// The fill colours are rez's, since its graph tools tell the kinds of node apart by them.
export const NODE_STYLES: Readonly<Record<NodeKind, Attributes>> = {
  request: { fillcolor: "#FFFFAA", style: "filled,dashed" },
  requirement: { fillcolor: "#F6F6F6", style: "filled,dashed" },
  package: { fillcolor: "#AAFFAA", style: "filled" },
  ephemeral: { fillcolor: "#F6F6F6", style: "filled" },
  problem: { fillcolor: "#FFAAAA", style: "filled" }
}

const ALARM = { color: "red", fontcolor: "red", style: "bold" }

export const EDGE_STYLES: Readonly<Record<EdgeKind, Attributes>> = {
  plain: { arrowsize: "0.5" },
  conflict: { ...ALARM, dir: "both" },
  cycle: ALARM
}

export const EDGE_LABELS: Readonly<Record<EdgeKind, string>> = { plain: "", conflict: "CONFLICT", cycle: "CYCLE" }
