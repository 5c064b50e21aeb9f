import { counted } from "../../domain/text/words.ts"
import { SearchField } from "../parts/Fields.tsx"
import { moveByArrows, rowProps } from "../parts/keys.ts"
import { Link } from "../parts/Link.tsx"
import { Answer, Empty } from "../parts/Notes.tsx"
import { useRoute } from "../state/route.ts"
import { Family } from "./Family.tsx"
import { useFamilies } from "./useFamilies.ts"

export const PackagesView = () => {
  const { search, name } = useRoute().query
  const { families, showMore } = useFamilies(search)
  return (
    <div class={name ? "browser has-family" : "browser"}>
      <search class="families card" onKeyDown={moveByArrows}>
        <SearchField field="search" label="Search packages" />
        <Answer to={families}>
          {({ total, rows }) => (
            <>
              <p class="count" role="status">
                {total.toLocaleString("en")} {total === 1 ? "family" : "families"}
              </p>
              <ul>
                {rows.map((row, i) => (
                  <li key={row.name}>
                    <Link query={{ name: row.name, version: "" }} {...rowProps(i, row.name === name)}>
                      <b>{row.name}</b>
                      {row.problem ? <span class="badge bad">unreadable</span> : <code>{row.latest}</code>}
                      <small>{row.description || counted(row.versions, "version")}</small>
                    </Link>
                  </li>
                ))}
              </ul>
              {rows.length < total && (
                <button type="button" class="quiet more" onClick={showMore}>
                  Show more
                </button>
              )}
            </>
          )}
        </Answer>
      </search>
      {name ? (
        <Family key={name} name={name} />
      ) : (
        <Empty title="Choose a package">
          <p>
            Search by part of a name, by a glob such as <code>maya*</code>, or with a range such as{" "}
            <code>python-3</code>.
          </p>
          <p>
            Press <kbd>/</kbd> to search, <kbd>↓</kbd> to go through the list, and <kbd>Enter</kbd> to open a package.
          </p>
        </Empty>
      )}
    </div>
  )
}
