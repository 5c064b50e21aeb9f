import { useState } from "preact/hooks"
import { counted, wordsIn } from "../../domain/text/words.ts"
import type { ResolveReply } from "../../domain/ui/replies.ts"
import { isBlank, queryOf, type Source, sourceIn } from "../../domain/ui/source.ts"
import { GraphPanel } from "../graph/GraphPanel.tsx"
import { dayOf } from "../parts/dates.ts"
import { Link } from "../parts/Link.tsx"
import { Answer, Empty } from "../parts/Notes.tsx"
import { useRoute } from "../state/route.ts"
import { useReply } from "../state/useReply.ts"
import { Actions } from "./Actions.tsx"
import { Failure } from "./Failure.tsx"
import { Members } from "./Members.tsx"
import { SourceForm } from "./SourceForm.tsx"
import { Variables } from "./Variables.tsx"

const TABS = [
  ["", "Packages"],
  ["variables", "Variables"],
  ["graph", "Graph"]
] as const

const Saved = ({ user, created, source }: NonNullable<ResolveReply["saved"]>) => (
  <p class="muted">
    {user} resolved <code>{source.request}</code> on {dayOf(created)}.{" "}
    <Link query={queryOf(source)}>Resolve it again</Link>
  </p>
)

const Solved = ({ source, reply, isBusy }: { source: Source; reply: ResolveReply; isBusy: boolean }) => {
  const { query } = useRoute()
  const [tab] = TABS.find(([name]) => name === query.tab) ?? TABS[0]
  return (
    <>
      <div class="bar ruled">
        <nav class="tabs" aria-label="About the resolve">
          {TABS.map(([name, title]) => (
            <Link key={name} query={{ tab: name, filter: "" }} isCurrent={name === tab}>
              {title}
            </Link>
          ))}
        </nav>
        <p class="verdict" role="status">
          Resolved {counted(reply.members.filter(({ kind }) => kind === "package").length, "package")}
        </p>
        <Actions source={source} reply={reply} isBusy={isBusy} />
      </div>
      {tab === "" && <Members source={source} reply={reply} />}
      {tab === "variables" && <Variables source={source} />}
      {tab === "graph" && <GraphPanel source={source} hasDetails />}
    </>
  )
}

export const ResolveView = () => {
  const typed = sourceIn(useRoute().query)
  // Half a name would only fail, so the rest is shown until it is whole or its list is closed.
  const [rest, setRest] = useState<string>()
  const source = { ...typed, request: wordsIn(rest ?? typed.request ?? "").join(" ") }
  const asked = useReply("resolve", isBlank(source) ? undefined : source)
  return (
    <>
      <SourceForm label="Request" onUnfinished={setRest} />
      {isBlank(source) ? (
        <Empty title="Try a request">
          <p>It resolves as you type. Nothing is launched, and nothing is changed.</p>
          <p>
            <kbd>Tab</kbd> completes a name, and <kbd>↓</kbd> goes through names and versions.
          </p>
        </Empty>
      ) : (
        <Answer to={asked} waiting="Resolving…">
          {(reply) => (
            <>
              {reply.saved && <Saved {...reply.saved} />}
              {reply.failure ? (
                <Failure source={source} failure={reply.failure} isBusy={asked.isBusy}>
                  <Actions source={source} reply={reply} isBusy={asked.isBusy} />
                </Failure>
              ) : (
                <Solved source={source} reply={reply} isBusy={asked.isBusy} />
              )}
            </>
          )}
        </Answer>
      )}
    </>
  )
}
