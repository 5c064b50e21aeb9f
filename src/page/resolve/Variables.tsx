import type { Variable } from "../../domain/ui/replies.ts"
import type { Source } from "../../domain/ui/source.ts"
import { Flag, SearchField } from "../parts/Fields.tsx"
import { Answer } from "../parts/Notes.tsx"
import { useRoute } from "../state/route.ts"
import { useReply } from "../state/useReply.ts"

const Rows = ({ name, entries, overridden }: Variable) => {
  const all = [...entries, ...overridden]
  return (
    <tbody>
      {all.map(({ value, from, how }, i) => {
        const isOverridden = i >= entries.length && how !== "unset"
        return (
          <tr key={i} class={i > 0 ? "further" : undefined}>
            {i === 0 && (
              <th scope="rowgroup" rowSpan={all.length}>
                <code>{name}</code>
              </th>
            )}
            <td>
              <code class="value">{isOverridden ? <del>{value}</del> : value}</code>
            </td>
            <td class={from === "reeve" || from === "inherited" ? "faint" : undefined}>{from}</td>
            <td class="faint">{isOverridden ? "overridden" : how !== "inherited" && how}</td>
          </tr>
        )
      })}
    </tbody>
  )
}

export const Variables = ({ source }: { source: Source }) => {
  const { filter = "", rez } = useRoute().query
  const wanted = filter.trim().toLowerCase()
  const matches = ({ name, entries }: Variable) =>
    [name, ...entries.flatMap(({ value, from }) => [value, from])].some((text) => text.toLowerCase().includes(wanted))
  // A context sets six for each package, which would bury the rest.
  const isShown = ({ name }: Variable) => rez || wanted.startsWith("rez_") || !name.startsWith("REZ_")
  return (
    <Answer to={useReply("variables", source)} waiting="Running the packages' commands…">
      {(variables) => {
        const shown = variables.filter(isShown).filter(matches)
        return (
          <section class="card flush variables" aria-label="Variables">
            <div class="tools">
              <SearchField field="filter" label="Filter variables" placeholder="Filter by name, value or package" />
              <Flag field="rez" label="Show REZ_ variables" />
            </div>
            <table>
              <thead>
                <tr>
                  <th>Variable</th>
                  <th>Entry</th>
                  <th>Set by</th>
                  <th>How</th>
                </tr>
              </thead>
              {shown.map((variable) => (
                <Rows key={variable.name} {...variable} />
              ))}
            </table>
            {shown.length === 0 && <footer>No variable matches.</footer>}
          </section>
        )
      }}
    </Answer>
  )
}
