import { Chips } from "../parts/Chips.tsx"
import { dayOf } from "../parts/dates.ts"
import { moveByArrows, rowProps } from "../parts/keys.ts"
import { Link } from "../parts/Link.tsx"
import { Answer } from "../parts/Notes.tsx"
import { useRoute } from "../state/route.ts"
import { useReply } from "../state/useReply.ts"
import { Details } from "./Details.tsx"

const Dependants = ({ name }: { name: string }) => (
  <Answer to={useReply("dependants", { name })} waiting="Reading the latest version of each family…">
    {([direct = [], ...further]) => (
      <section class="card" aria-label="Dependants">
        <h3>Required directly by {direct.length}</h3>
        {direct.length > 0 ? (
          <Chips texts={direct} />
        ) : (
          <p class="muted">No family's latest version requires {name}.</p>
        )}
        {further.length > 0 && (
          <>
            <h3>Required indirectly by {further.flat().length}</h3>
            <Chips texts={further.flat()} />
          </>
        )}
      </section>
    )}
  </Answer>
)

export const Family = ({ name }: { name: string }) => {
  const { query } = useRoute()
  const versions = useReply("versions", { name })
  const version = query.version || versions.value?.[0]?.version
  const exact = version ? `${name}==${version}` : name
  const showsDependants = query.tab === "dependants"
  return (
    <article class="family">
      <header class="bar">
        <Link class="button back" query={{ name: "", version: "" }}>
          ← List
        </Link>
        <h1>
          {name} <span class="muted">{version}</span>
        </h1>
        <Link class="button" view="impact" query={{ remove: exact }}>
          Impact of removing
        </Link>
        <Link class="button primary" view="resolve" query={{ request: exact }}>
          Resolve
        </Link>
      </header>
      <nav class="tabs" aria-label="About the package">
        <Link query={{ tab: "" }} isCurrent={!showsDependants}>
          Versions
        </Link>
        <Link query={{ tab: "dependants" }} isCurrent={showsDependants}>
          Dependants
        </Link>
      </nav>
      {showsDependants ? (
        <Dependants name={name} />
      ) : (
        <Answer to={versions}>
          {(rows) => (
            <div class="versions">
              <nav class="card" aria-label="Versions" onKeyDown={moveByArrows}>
                {rows.map((row, i) => (
                  <Link key={row.version} query={{ version: row.version }} {...rowProps(i, row.version === version)}>
                    <code>{row.version || "no version"}</code>
                    {row.isLocal && <span class="badge">local</span>}
                    {!!row.timestamp && <small>{dayOf(row.timestamp)}</small>}
                  </Link>
                ))}
              </nav>
              <Details name={name} version={version} />
            </div>
          )}
        </Answer>
      )}
    </article>
  )
}
