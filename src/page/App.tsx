import type { FunctionComponent } from "preact"
import { useEffect } from "preact/hooks"
import { VIEWS, type View } from "../domain/ui/replies.ts"
import { PackagesView } from "./packages/PackagesView.tsx"
import { focusMainField, useSlashKey } from "./parts/keys.ts"
import { Link } from "./parts/Link.tsx"
import { ProblemNote } from "./parts/Notes.tsx"
import { CheckView } from "./reports/CheckView.tsx"
import { CompareView } from "./reports/CompareView.tsx"
import { ImpactView } from "./reports/ImpactView.tsx"
import { ResolveView } from "./resolve/ResolveView.tsx"
import { goTo, lastQueryOf, RouteContext, useAddress } from "./state/route.ts"
import { SavedContexts } from "./state/savedContexts.ts"
import { useReply } from "./state/useReply.ts"

const PAGES: Readonly<Record<View, readonly [title: string, page: FunctionComponent]>> = {
  packages: ["Packages", PackagesView],
  resolve: ["Resolve", ResolveView],
  compare: ["Compare", CompareView],
  check: ["Check", CheckView],
  impact: ["Impact", ImpactView]
}

const Shell = ({ view, subject }: { view: View | undefined; subject: string | undefined }) => {
  const { value: site, problem } = useReply("site", {})
  const [title, Page] = view ? PAGES[view] : []
  useSlashKey()
  useEffect(() => {
    const [context] = site?.contexts ?? []
    if (site && !view) goTo({ view: context ? "resolve" : "packages", query: { context } }, "replace")
  }, [site, view])
  useEffect(() => {
    document.title = [subject, title, "reeve"].filter(Boolean).join(" · ")
  }, [subject, title])
  useEffect(() => void (view && focusMainField()), [view])
  return (
    <SavedContexts.Provider value={site?.contexts ?? []}>
      <header class="top">
        <span class="brand">
          <img src="/icon.svg" alt="" width="24" height="24" />
          <span>reeve</span>
        </span>
        <nav aria-label="Views">
          {VIEWS.map((each) => (
            <Link key={each} view={each} query={lastQueryOf(each)} isCurrent={each === view}>
              {PAGES[each][0]}
            </Link>
          ))}
        </nav>
        <span class="release">{site?.version}</span>
      </header>
      <main class={view}>{Page ? <Page /> : problem && <ProblemNote problem={problem} />}</main>
    </SavedContexts.Provider>
  )
}

export const App = () => {
  const route = useAddress()
  return (
    <RouteContext.Provider value={route}>
      <Shell view={route.view} subject={route.query.request ?? route.query.context ?? route.query.name} />
    </RouteContext.Provider>
  )
}
