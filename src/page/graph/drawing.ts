// What the worker makes of a graph. Lengths are in points, from the top left.
import type { EdgeKind, Node } from "../../domain/graph/graph.ts"
import type { Legend } from "../../domain/graph/legend.ts"

export interface Point {
  readonly x: number
  readonly y: number
}

export interface Size {
  readonly width: number
  readonly height: number
}

export interface Drawing extends Size {
  /** Each point is a centre. */
  readonly nodes: ReadonlyArray<Node & Point & Size & { readonly lines: ReadonlyArray<string> }>
  readonly edges: ReadonlyArray<{ readonly kind: EdgeKind; readonly path: string; readonly label: Point | undefined }>
  readonly legend: Legend
  readonly caption: string | undefined
}

export type LaidOut = { readonly drawing: Drawing } | { readonly problem: string }
