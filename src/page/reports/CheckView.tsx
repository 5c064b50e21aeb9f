import { counted } from "../../domain/text/words.ts"
import { Chips } from "../parts/Chips.tsx"
import { Answer } from "../parts/Notes.tsx"
import { Outline } from "../parts/Prose.tsx"
import { useRoute } from "../state/route.ts"
import { useReply } from "../state/useReply.ts"
import { ReportField, ReportForm } from "./ReportForm.tsx"

const FIRST_OPEN = 3

export const CheckView = () => {
  const { pattern, all } = useRoute().query
  return (
    <>
      <header>
        <h1>Check</h1>
        <p class="muted">Find the variants that no request can resolve, grouped by their cause.</p>
      </header>
      <ReportForm action="Check">
        <ReportField name="pattern" label="Packages" placeholder="Every family, or a name or glob" />
        <label class="flag">
          <input type="checkbox" name="all" value="1" defaultChecked={!!all} />
          Every version, not only the latest
        </label>
      </ReportForm>
      <Answer to={useReply("check", { pattern, all })} waiting="Checking…">
        {({ summary, causes, notes }) => (
          <>
            <p class={causes.length > 0 ? "note bad" : "note good"} role="status">
              {summary}
            </p>
            {notes && <pre class="note warning">{notes}</pre>}
            <div class="card flush findings">
              {causes.map((cause, i) => (
                <details key={cause.broken[0]} open={i < FIRST_OPEN}>
                  <summary>
                    <span class="badge bad">{cause.kind}</span> <b>{cause.summary}</b>
                    <span class="muted">{counted(cause.broken.length, "variant")}</span>
                  </summary>
                  {cause.explanation && <Outline text={cause.explanation} />}
                  <Chips texts={cause.broken} arePackages />
                </details>
              ))}
            </div>
          </>
        )}
      </Answer>
    </>
  )
}
