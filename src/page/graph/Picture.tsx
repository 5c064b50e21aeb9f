import { useMemo } from "preact/hooks"
import { EDGE_LABELS } from "../../domain/graph/style.ts"
import { familyOf } from "../../domain/ui/focus.ts"
import { change } from "../state/route.ts"
import type { Drawing } from "./drawing.ts"
import { useCamera, ZOOM_STEP } from "./useCamera.ts"

const LINE_HEIGHT = 11

const Shapes = ({ drawing: { nodes, edges }, focus }: { drawing: Drawing; focus: string }) => (
  <>
    {edges.map(({ kind, path, label }) => (
      <g key={path} class={`edge ${kind}`}>
        <path d={path} />
        {label && <text {...label}>{EDGE_LABELS[kind].toLowerCase()}</text>}
      </g>
    ))}
    {nodes.map((node, place) => {
      const { kind, x, y, width, height, lines } = node
      const family = familyOf(node)
      return (
        <g key={place} class={`node ${kind}${family === focus ? " focused" : ""}`} data-family={family}>
          <rect x={x - width / 2} y={y - height / 2} width={width} height={height} rx={5} />
          {lines.map((line, i) => (
            <text key={i} x={x} y={y + (i - (lines.length - 1) / 2) * LINE_HEIGHT}>
              {line}
            </text>
          ))}
        </g>
      )
    })}
  </>
)

const Legend = ({ legend, caption }: Drawing) => (
  <ul class="legend" aria-label="Legend">
    {legend.nodes.map(({ kind, meaning }) => (
      <li key={kind}>
        <i class={`swatch ${kind}`} /> {meaning}
      </li>
    ))}
    {legend.edges.map(({ kind, meaning }) => (
      <li key={kind}>
        <i class={`arrow ${kind}`}>{kind === "conflict" ? "↔" : "→"}</i> {meaning}
      </li>
    ))}
    {caption && <li>{caption}</li>}
  </ul>
)

export const Picture = ({ drawing, focus }: { drawing: Drawing; focus: string }) => {
  const focused = drawing.nodes.filter((node) => familyOf(node) === focus)
  const subject = focused.find(({ kind }) => kind === "package") ?? focused[0]
  const { transform, fit, zoom, onKeyDown, pointing } = useCamera(drawing, subject)
  const shapes = useMemo(() => <Shapes drawing={drawing} focus={focus} />, [drawing, focus])
  const onClick = ({ target }: MouseEvent) => {
    const family = (target as Element).closest<SVGElement>(".node")?.dataset.family
    if (family) change({ focus: family === focus ? "" : family })
  }
  return (
    <>
      <div class="viewport">
        <div
          {...pointing}
          onClick={onClick}
          onKeyDown={onKeyDown}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: the keys pan and zoom it.
          tabIndex={0}
          role="application"
          aria-label="Graph. Arrow keys pan, + and - zoom, and 0 fits."
        >
          <svg role="img" aria-label={`A graph of ${drawing.nodes.length} nodes`}>
            <defs>
              {["plain", "alarm"].map((id) => (
                <marker
                  key={id}
                  id={id}
                  viewBox="0 0 8 8"
                  refX="8"
                  refY="4"
                  markerWidth="6"
                  markerHeight="6"
                  markerUnits="userSpaceOnUse"
                  orient="auto-start-reverse"
                >
                  <path d="M0 0L8 4L0 8z" />
                </marker>
              ))}
            </defs>
            <g class="camera" transform={transform}>
              {shapes}
            </g>
          </svg>
        </div>
        <div class="zoom">
          <button type="button" aria-label="Zoom in" onClick={() => zoom(ZOOM_STEP)}>
            +
          </button>
          <button type="button" aria-label="Zoom out" onClick={() => zoom(1 / ZOOM_STEP)}>
            −
          </button>
          <button type="button" onClick={fit}>
            Fit
          </button>
        </div>
      </div>
      <Legend {...drawing} />
    </>
  )
}
