import type { Member, ResolveReply } from "../../domain/ui/replies.ts"
import type { Source } from "../../domain/ui/source.ts"
import { SearchField } from "../parts/Fields.tsx"
import { moveByArrows, rowProps } from "../parts/keys.ts"
import { Link } from "../parts/Link.tsx"
import { Words } from "../parts/Prose.tsx"
import { useRoute } from "../state/route.ts"
import { Why } from "./Why.tsx"

const FEWEST_TO_FILTER = 12

const Reason = ({ kind, role, through }: Member) => {
  if (kind === "left-out") return <Words text={`optional for ${through[0]}`} />
  if (role === "provided") return <Words text={`provided by ${through.join(", ")}`} />
  if (role === "requested" || role === "implicit") return <span class={`badge ${role}`}>{role}</span>
  return (
    <span>
      {role === "optional" ? "optional for" : "required by"} <Words text={through.at(-1) ?? "another package"} />
    </span>
  )
}

const HeldBack = ({ kind, newest }: Member) => {
  if (!newest) return kind === "package" ? <span class="faint">up to date</span> : null
  const [first, ...others] = newest.limits
  return (
    <span>
      <span class="badge warning">{newest.version}</span>{" "}
      <Words text={first ? `ruled out by ${first}` : "was not chosen"} />
      {others.length > 0 && ` and ${others.length} more`}
    </span>
  )
}

const Row = ({ member, place, isCurrent }: { member: Member; place: number; isCurrent: boolean }) => (
  <tr class={isCurrent ? "current" : undefined}>
    <th scope="row">
      <Link query={{ focus: member.name }} {...rowProps(place, isCurrent)}>
        {member.name}
      </Link>{" "}
      {member.kind !== "package" && <span class="badge">{member.kind.replace("-", " ")}</span>}
      {member.isLocal && <span class="badge">local</span>}
    </th>
    <td>
      <code class="word">{member.version}</code>{" "}
      {member.variant.length > 0 && <code class="faint member-variant">[{member.variant.join(" ")}]</code>}
    </td>
    <td>
      <Reason {...member} />
    </td>
    <td>
      <HeldBack {...member} />
    </td>
  </tr>
)

export const Members = ({ source, reply: { members, implicits } }: { source: Source; reply: ResolveReply }) => {
  const { focus, filter = "" } = useRoute().query
  const chosen = members.find(({ name }) => name === focus)
  const shown = members.filter(({ name }) => name.toLowerCase().includes(filter.trim().toLowerCase()))
  return (
    <div class={chosen ? "members has-why" : "members"}>
      <section class="card flush" aria-label="Packages" onKeyDown={moveByArrows}>
        {(members.length >= FEWEST_TO_FILTER || filter) && (
          <div class="tools">
            <SearchField field="filter" label="Filter packages" />
          </div>
        )}
        <table>
          <thead>
            <tr>
              <th>Package</th>
              <th>Version</th>
              <th>Why it is here</th>
              <th>Newest version</th>
            </tr>
          </thead>
          <tbody>
            {shown.map((member, i) => (
              <Row
                key={[member.kind, member.name, member.through].join()}
                member={member}
                place={i}
                isCurrent={member === chosen}
              />
            ))}
          </tbody>
        </table>
        <footer>
          Packages are in the order that their commands run. Choose one for the whole explanation.
          {implicits.length > 0 && (
            <p>
              Implicit requests: <code>{implicits.join("  ")}</code>
            </p>
          )}
        </footer>
      </section>
      {chosen && <Why source={source} member={chosen} />}
    </div>
  )
}
