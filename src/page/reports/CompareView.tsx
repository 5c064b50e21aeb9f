import { counted } from "../../domain/text/words.ts"
import type { Change, ComparisonReply } from "../../domain/ui/replies.ts"
import { isBlank, queryOf, type Source, sourceIn } from "../../domain/ui/source.ts"
import { Flag } from "../parts/Fields.tsx"
import { Link } from "../parts/Link.tsx"
import { Answer, Empty, ProblemNote } from "../parts/Notes.tsx"
import { SourceForm } from "../resolve/SourceForm.tsx"
import { useRoute } from "../state/route.ts"
import { useReply } from "../state/useReply.ts"

const WORDS: Partial<Record<Change["change"], string>> = {
  variant: "another variant",
  order: "another place in the order"
}

/** It leads to why that side has the package. */
const Side = ({ source, name, version }: { source: Source; name: string; version: string | null }) =>
  version === null ? (
    <span class="faint">absent</span>
  ) : (
    <Link view="resolve" query={{ ...source, focus: name }}>
      <code>{version || "present"}</code>
    </Link>
  )

const Changes = ({ changes, unchanged, first, second }: ComparisonReply & { first: Source; second: Source }) => {
  const real = changes.filter(({ change }) => change !== "order")
  const moved = changes.length - real.length
  const shown = useRoute().query.order ? changes : real
  return (
    <section class="card flush" aria-label="Differences">
      <div class="tools">
        <p role="status">
          <b>{real.length > 0 ? counted(real.length, "difference") : "No version differs"}</b>
          <span class="muted">, {counted(unchanged, "package")} the same</span>
        </p>
        {moved > 0 && <Flag field="order" label={`Show ${moved} whose commands run in another order`} />}
      </div>
      {shown.length > 0 && (
        <table>
          <thead>
            <tr>
              <th>Package</th>
              <th>Before</th>
              <th>After</th>
              <th>Change</th>
            </tr>
          </thead>
          <tbody>
            {shown.map(({ name, change, from, to }) => (
              <tr key={name + change}>
                <th scope="row">{name}</th>
                <td>
                  <Side source={first} name={name} version={from} />
                </td>
                <td>
                  <Side source={second} name={name} version={to} />
                </td>
                <td>
                  <span class={`badge ${change}`}>{WORDS[change] ?? change}</span>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  )
}

export const CompareView = () => {
  const { query } = useRoute()
  const [first, second] = [sourceIn(query, "a."), sourceIn(query, "b.")]
  const isReady = !isBlank(first) && !isBlank(second)
  const asked = useReply("compare", isReady ? { ...queryOf(first, "a."), ...queryOf(second, "b.") } : undefined)
  return (
    <>
      <div class="sides">
        {(["Before", "After"] as const).map((title, i) => {
          const problem = asked.value?.problems[i]
          return (
            <section key={title} class="card" aria-label={title}>
              <h3>{title}</h3>
              <SourceForm prefix={i === 0 ? "a." : "b."} label={`Request ${title.toLowerCase()}`} />
              {problem && <ProblemNote problem={problem} />}
            </section>
          )
        })}
      </div>
      {isReady ? (
        <Answer to={asked} waiting="Resolving…">
          {(reply) => !reply.problems.some(Boolean) && <Changes {...reply} first={first} second={second} />}
        </Answer>
      ) : (
        <Empty title="Compare two resolves">
          <p>Give two requests, or saved contexts, or one request twice, with a time such as -7d on one side.</p>
        </Empty>
      )}
    </>
  )
}
