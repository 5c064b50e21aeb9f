import type { ComponentChildren } from "preact"
import type { FailedResolve } from "../../domain/ui/replies.ts"
import { queryOf, type Source } from "../../domain/ui/source.ts"
import { GraphPanel } from "../graph/GraphPanel.tsx"
import { focusMainField } from "../parts/keys.ts"
import { Outline, Words } from "../parts/Prose.tsx"
import { change } from "../state/route.ts"

interface Props {
  source: Source
  failure: FailedResolve
  isBusy: boolean
  children: ComponentChildren
}

export const Failure = ({ source, failure: { description, hint, mended }, isBusy, children }: Props) => {
  const [headline, ...lines] = description.split("\n")
  const apply = (next: Source) => {
    change(queryOf(next))
    focusMainField()
  }
  return (
    <div class="failure">
      <div class="stack">
        <section class="card explanation" role="alert">
          <h2>{headline}</h2>
          {lines.length > 0 && <Outline text={lines.map((line) => line.replace(/^ {2}/, "")).join("\n")} />}
        </section>
        {hint && (
          <section class="card hint" aria-label="Hint">
            <p>
              <b>Hint:</b> <Words text={hint} />
            </p>
            {mended && (
              <button type="button" class="primary" disabled={isBusy} onClick={() => apply(mended)}>
                Apply hint
              </button>
            )}
          </section>
        )}
        {children}
      </div>
      <GraphPanel source={source} />
    </div>
  )
}
