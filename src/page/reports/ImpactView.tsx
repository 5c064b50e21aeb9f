import { useState } from "preact/hooks"
import { type EnvironmentImpact, having, IMPACT_OUTCOMES, type Impact } from "../../domain/query/impact.ts"
import { describeChange } from "../../domain/query/impactText.ts"
import { counted } from "../../domain/text/words.ts"
import { Link } from "../parts/Link.tsx"
import { Answer, Empty } from "../parts/Notes.tsx"
import { Outline } from "../parts/Prose.tsx"
import { useRoute } from "../state/route.ts"
import { useReply } from "../state/useReply.ts"
import { ReportField, ReportForm } from "./ReportForm.tsx"

const FIRST_ROWS = 100

const Row = ({ request, file, outcome, changes, why }: EnvironmentImpact) => (
  <tr>
    <th scope="row">
      <Link view="resolve" query={file ? { context: file } : { request: request.join(" ") }}>
        {file ?? request.join(" ")}
      </Link>
    </th>
    <td>
      <span class={`badge ${outcome}`}>{outcome}</span>
    </td>
    <td>
      <Outline text={why ?? changes.map(describeChange).join("\n")} />
    </td>
  </tr>
)

const Report = ({ added, removed, notes, eachFamily, environments, unreadable }: Impact) => {
  const [showsAll, setShowsAll] = useState(false)
  const groups = IMPACT_OUTCOMES.map((outcome) => ({ outcome, alike: having(environments, outcome) }))
  const affected = groups
    .filter(({ outcome }) => outcome !== "same")
    .flatMap(({ alike }) => alike.toSorted((a, b) => +!a.why - +!b.why))
  const shown = showsAll ? affected : affected.slice(0, FIRST_ROWS)
  return (
    <>
      {[...notes, ...unreadable.map(({ problem }) => problem)].map((text) => (
        <p key={text} class="note warning">
          {text}
        </p>
      ))}
      <section class="card flush" aria-label="Impact">
        <div class="tools" role="status">
          <b>{counted(environments.length, "environment")}</b>
          {groups
            .filter(({ alike }) => alike.length > 0)
            .map(({ outcome, alike }) => (
              <span key={outcome} class={`badge ${outcome}`}>
                {alike.length} {outcome}
              </span>
            ))}
        </div>
        {shown.length > 0 && (
          <table>
            <thead>
              <tr>
                <th>Request or context</th>
                <th>Outcome</th>
                <th>Details</th>
              </tr>
            </thead>
            <tbody>
              {shown.map((each, i) => (
                <Row key={i} {...each} />
              ))}
            </tbody>
          </table>
        )}
        <footer>
          {shown.length < affected.length && (
            <button type="button" class="quiet" onClick={() => setShowsAll(true)}>
              Show {affected.length - shown.length} more
            </button>
          )}
          {eachFamily && <p>Each family is tried as a request, and only the smallest that fail are explained.</p>}
          {added.length > 0 && <p>Supposing that these are added: {added.join(", ")}</p>}
          {removed.length > 0 && <p>Supposing that these are removed: {removed.join(", ")}</p>}
        </footer>
      </section>
    </>
  )
}

export const ImpactView = () => {
  const { add, remove, requests, contexts } = useRoute().query
  const isAsked = !!(add || remove || requests || contexts)
  const asked = useReply("impact", isAsked ? { add, remove, requests, contexts } : undefined)
  return (
    <>
      <header>
        <h1>Impact</h1>
        <p class="muted">See what would break or change if packages were removed or released. Nothing is changed.</p>
      </header>
      <ReportForm action="Show impact">
        <ReportField name="remove" label="Remove" placeholder="Versions, ranges or families" />
        <ReportField name="add" label="Add" placeholder="A source directory or repository" />
        <ReportField name="requests" label="Requests file" placeholder="By default, each family" />
        <ReportField name="contexts" label="Saved contexts" placeholder="A file, suite or directory" />
      </ReportForm>
      {isAsked ? (
        <Answer to={asked} waiting="Resolving before and after the change…">
          {(impact) => <Report {...impact} />}
        </Answer>
      ) : (
        <Empty title="Name a package to remove or add" />
      )}
    </>
  )
}
