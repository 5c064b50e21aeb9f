// Panning and zooming, by pointer, wheel and keys.
import { useLayoutEffect, useRef, useState } from "preact/hooks"
import type { Point, Size } from "./drawing.ts"

interface Camera extends Point {
  readonly scale: number
}

const MARGIN = 28
const LARGEST_FIT = 1.7
const READABLE = 0.8
const SCALES = { least: 0.02, most: 6 }
const KEY_STEP = 60
const DRAG_THRESHOLD = 4
export const ZOOM_STEP = 1.3

const centredOn = ({ x, y }: Point, scale: number, frame: Size): Camera => ({
  scale,
  x: frame.width / 2 - x * scale,
  y: frame.height / 2 - y * scale
})

const fitting = ({ width, height }: Size, frame: Size): Camera => {
  const scale = Math.min(LARGEST_FIT, (frame.width - MARGIN * 2) / width, (frame.height - MARGIN * 2) / height)
  return centredOn({ x: width / 2, y: height / 2 }, Math.max(scale, SCALES.least), frame)
}

/** It starts on the whole picture, or on `subject` if the whole would be too small to read. */
export const useCamera = (picture: Size, subject: Point | undefined) => {
  const frame = useRef<HTMLDivElement>(null)
  const [camera, setCamera] = useState<Camera>({ x: 0, y: 0, scale: 1 })
  const drag = useRef<Point & { hasMoved: boolean }>(undefined)
  const box = () => frame.current?.getBoundingClientRect() ?? new DOMRect()

  useLayoutEffect(() => {
    const start = () => {
      const whole = fitting(picture, box())
      setCamera(subject && whole.scale < READABLE ? centredOn(subject, 1.1, box()) : whole)
    }
    start()
    addEventListener("resize", start)
    return () => removeEventListener("resize", start)
  }, [picture, subject])

  const fit = () => setCamera(fitting(picture, box()))
  const pan = (x: number, y: number) => setCamera((old) => ({ ...old, x: old.x + x, y: old.y + y }))
  const zoom = (factor: number, { x, y }: Point = { x: box().width / 2, y: box().height / 2 }) =>
    setCamera((old) => {
      const scale = Math.min(SCALES.most, Math.max(SCALES.least, old.scale * factor))
      return { scale, x: x - ((x - old.x) * scale) / old.scale, y: y - ((y - old.y) * scale) / old.scale }
    })
  const keys: Readonly<Record<string, () => void>> = {
    ArrowLeft: () => pan(KEY_STEP, 0),
    ArrowRight: () => pan(-KEY_STEP, 0),
    ArrowUp: () => pan(0, KEY_STEP),
    ArrowDown: () => pan(0, -KEY_STEP),
    "+": () => zoom(ZOOM_STEP),
    "=": () => zoom(ZOOM_STEP),
    "-": () => zoom(1 / ZOOM_STEP),
    "0": fit
  }
  const onKeyDown = (event: KeyboardEvent) => {
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : keys[event.key]
    if (action) event.preventDefault()
    action?.()
  }

  const pointing = {
    ref: frame,
    onWheel: (event: WheelEvent) => {
      event.preventDefault()
      zoom(Math.exp(-event.deltaY / 400), { x: event.clientX - box().x, y: event.clientY - box().y })
    },
    onPointerDown: ({ clientX: x, clientY: y }: PointerEvent) => {
      drag.current = { x, y, hasMoved: false }
    },
    onPointerMove: ({ clientX: x, clientY: y, buttons, pointerId }: PointerEvent) => {
      const from = drag.current
      if (!from || buttons !== 1 || (!from.hasMoved && Math.hypot(x - from.x, y - from.y) < DRAG_THRESHOLD)) return
      // From here on the pointer is the frame's, so letting go over a node is no click on it.
      frame.current?.setPointerCapture(pointerId)
      drag.current = { x, y, hasMoved: true }
      pan(x - from.x, y - from.y)
    },
    onPointerUp: () => {
      drag.current = undefined
    }
  }
  return { transform: `translate(${camera.x} ${camera.y}) scale(${camera.scale})`, fit, zoom, onKeyDown, pointing }
}
