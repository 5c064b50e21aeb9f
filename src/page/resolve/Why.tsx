import type { Member } from "../../domain/ui/replies.ts"
import type { Source } from "../../domain/ui/source.ts"
import { Chips } from "../parts/Chips.tsx"
import { Link } from "../parts/Link.tsx"
import { Answer } from "../parts/Notes.tsx"
import { Outline } from "../parts/Prose.tsx"
import { useReply } from "../state/useReply.ts"

export const Why = ({ source, member: { name, version, kind, root, variant } }: { source: Source; member: Member }) => (
  <aside class="card why" aria-label={`Why ${name}`}>
    <header class="bar">
      <h2>
        {name} <span class="muted">{version}</span>
      </h2>
      <Link class="button quiet" query={{ focus: "" }}>
        Close
      </Link>
    </header>
    {variant.length > 0 && <Chips texts={variant} />}
    {root && <code class="muted">{root}</code>}
    <Answer to={useReply("why", { ...source, name })} waiting="Trying newer versions…">
      {(text) => <Outline text={text} />}
    </Answer>
    <div class="actions">
      {kind === "package" && (
        <Link class="button" view="packages" query={{ name, version }}>
          Definition
        </Link>
      )}
      {kind !== "left-out" && (
        <Link class="button" query={{ tab: "graph" }}>
          Show in graph
        </Link>
      )}
    </div>
  </aside>
)
