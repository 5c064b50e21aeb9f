import { Fragment } from "preact"
import type { PackageDetails } from "../../domain/ui/replies.ts"
import { Chips } from "../parts/Chips.tsx"
import { Answer, ProblemNote } from "../parts/Notes.tsx"
import { useReply } from "../state/useReply.ts"

/** Each line is an element, for its number. A very long file does without. */
const MOST_NUMBERED_LINES = 5000

const titleOf = (attribute: string): string => attribute.replaceAll("_", " ")

const Definition = ({ file, text, problem }: PackageDetails) => {
  const lines = text.trimEnd().split("\n")
  const numbered = () =>
    lines.map((line, i) => (
      <span key={i} class={i + 1 === problem?.line ? "line faulty" : "line"}>
        {`${line}\n`}
      </span>
    ))
  return (
    <section class="card definition" aria-label="Definition">
      <h3>{file}</h3>
      {text && <pre>{lines.length > MOST_NUMBERED_LINES ? text : numbered()}</pre>}
    </section>
  )
}

const Facts = ({ description, requirements, variants, tools }: PackageDetails) =>
  !description && requirements.length + variants.length + tools.length === 0 ? null : (
    <section class="card" aria-label="Summary">
      {description && <p class="description">{description}</p>}
      <dl>
        {requirements.map(({ attribute, items }) => (
          <Fragment key={attribute}>
            <dt>{titleOf(attribute)}</dt>
            <dd>{items ? <Chips texts={items} /> : "Worked out in each resolve, by a @late function"}</dd>
          </Fragment>
        ))}
        {variants.map(({ requires, root }, i) => (
          <Fragment key={i}>
            <dt>variant {i}</dt>
            <dd title={root ?? undefined}>
              <Chips texts={requires} />
            </dd>
          </Fragment>
        ))}
        {tools.length > 0 && (
          <>
            <dt>tools</dt>
            <dd>
              <code>{tools.join("  ")}</code>
            </dd>
          </>
        )}
      </dl>
    </section>
  )

export const Details = ({ name, version }: { name: string; version: string | undefined }) => (
  <Answer to={useReply("package", { name, version })}>
    {(details) => (
      <>
        {details.problem ? <ProblemNote problem={details.problem} /> : <Facts {...details} />}
        <Definition {...details} />
      </>
    )}
  </Answer>
)
