import { familiesIn, focusOn } from "../../domain/ui/focus.ts"
import type { Replies } from "../../domain/ui/replies.ts"
import type { Source } from "../../domain/ui/source.ts"
import { Answer, Empty } from "../parts/Notes.tsx"
import { change, useRoute } from "../state/route.ts"
import { useReply } from "../state/useReply.ts"
import { Picture } from "./Picture.tsx"
import { useDrawing } from "./useDrawing.ts"

const Focusable = ({ graph, detail, hasDetails }: Replies["graph"] & { hasDetails: boolean }) => {
  const families = familiesIn(graph)
  const { query } = useRoute()
  const focus = families.find((name) => name === query.focus) ?? ""
  return (
    <>
      <div class="tools">
        <label class="flag">
          Focus on
          <select value={focus} onChange={({ currentTarget }) => change({ focus: currentTarget.value })}>
            <option value="">everything</option>
            {families.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
        {hasDetails && (
          <label class="flag">
            <input
              type="checkbox"
              checked={(query.detail ?? detail) === "requirements"}
              onChange={({ currentTarget }) => change({ detail: currentTarget.checked ? "requirements" : "packages" })}
            />
            Show requests and requirements
          </label>
        )}
      </div>
      <Answer to={useDrawing(focusOn(graph, focus))} waiting="Laying out the graph…">
        {(drawing) =>
          drawing.nodes.length > 0 ? (
            <Picture drawing={drawing} focus={focus} />
          ) : (
            <Empty title="There is nothing to draw" />
          )
        }
      </Answer>
    </>
  )
}

/** A resolve has details, since it can be drawn with its requirements or without. A failure has one graph. */
export const GraphPanel = ({ source, hasDetails = false }: { source: Source; hasDetails?: boolean }) => (
  <section class="card flush graph" aria-label="Graph">
    <Answer to={useReply("graph", { ...source, detail: useRoute().query.detail })}>
      {(reply) => <Focusable {...reply} hasDetails={hasDetails} />}
    </Answer>
  </section>
)
