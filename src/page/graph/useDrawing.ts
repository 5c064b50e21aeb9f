import { useLayoutEffect, useState } from "preact/hooks"
import type { Graph } from "../../domain/graph/graph.ts"
import type { Asked } from "../state/useReply.ts"
import type { Drawing, LaidOut } from "./drawing.ts"

/** A worker that has finished, and has Graphviz loaded. */
let idle: Worker | undefined

/** Gives a function that stops it. */
const startLayout = (graph: Graph, done: (result: LaidOut) => void): (() => void) => {
  const worker = idle ?? new Worker("/layout.js", { type: "module" })
  let isFinished = false
  idle = undefined
  worker.onmessage = ({ data }: MessageEvent<LaidOut>) => {
    isFinished = "drawing" in data
    if (isFinished) idle = worker
    done(data)
  }
  worker.onerror = () => done({ problem: "Graphviz could not be loaded" })
  worker.postMessage(graph)
  return () => {
    if (isFinished) return
    worker.onmessage = null
    worker.terminate()
  }
}

/** The same graph again keeps its drawing, and so its place on the screen. */
export const useDrawing = (graph: Graph): Asked<Drawing> => {
  const text = JSON.stringify(graph)
  const [last, setLast] = useState<{ text: string; result: LaidOut }>()
  useLayoutEffect(() => startLayout(JSON.parse(text), (result) => setLast({ text, result })), [text])
  const state = { warnings: [], isBusy: last?.text !== text }
  if (!last) return state
  const { result } = last
  return "drawing" in result
    ? { ...state, value: result.drawing }
    : { ...state, problem: { message: `the graph cannot be drawn: ${result.problem}` } }
}
