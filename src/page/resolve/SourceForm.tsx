// A request with its options, or a saved context.
import { useContext, useId, useState } from "preact/hooks"
import { baseName } from "../../domain/text/path.ts"
import { queryOf, sourceIn } from "../../domain/ui/source.ts"
import { Flag, PLAIN_TEXT, TextField } from "../parts/Fields.tsx"
import { Link } from "../parts/Link.tsx"
import { change, useRoute } from "../state/route.ts"
import { SavedContexts } from "../state/savedContexts.ts"
import { RequestField, type Typing } from "./RequestField.tsx"

const OpenContext = ({ prefix }: { prefix: string }) => {
  const open = (event: SubmitEvent) => {
    event.preventDefault()
    const context = `${new FormData(event.currentTarget as HTMLFormElement).get("file")}`.trim()
    change(queryOf({ context }, prefix))
  }
  return (
    <form class="open-context" onSubmit={open}>
      <label class="field">
        <span>Or open a saved context</span>
        <input {...PLAIN_TEXT} name="file" required placeholder="The path of an .rxt file" />
      </label>
      <button type="submit">Open</button>
    </form>
  )
}

const Options = ({ prefix, id }: { prefix: string; id: string }) => (
  <div id={id} class="options card">
    <TextField field={`${prefix}exclude`} label="Exclude" placeholder="*.beta" />
    <TextField field={`${prefix}include`} label="Include" placeholder="Keep these, whatever hides them" />
    <TextField field={`${prefix}paths`} label="Repositories" placeholder="In place of packages_path" />
    <div class="flags">
      <Flag field={`${prefix}no-implicit`} label="No implicit packages" />
      <Flag field={`${prefix}no-local`} label="No local packages" />
      <Flag field={`${prefix}no-filters`} label="No site filters" />
      <Flag field={`${prefix}build`} label="For a build" />
      <Flag field={`${prefix}skip-missing`} label="Skip variants that need a missing family" />
    </div>
    <OpenContext prefix={prefix} />
  </div>
)

/** `prefix` is that of its fields in the address. */
export const SourceForm = ({ prefix = "", label, onUnfinished }: { prefix?: string; label: string } & Typing) => {
  const { context, request: _, time: __, ...options } = sourceIn(useRoute().query, prefix)
  const saved = useContext(SavedContexts)
  const [showsOptions, setShowsOptions] = useState(false)
  const id = useId()
  const count = Object.keys(options).length
  return (
    <div class="source">
      {context ? (
        <div class="bar">
          <p class="saved-file">
            <span class="badge">saved context</span> <code>{context}</code>
          </p>
          <Link class="button" query={queryOf({}, prefix)}>
            Close
          </Link>
        </div>
      ) : (
        <div class="bar">
          <RequestField field={`${prefix}request`} label={label} onUnfinished={onUnfinished} />
          <TextField field={`${prefix}time`} label="As of" placeholder="2024-03-01, or -7d" />
          <button
            type="button"
            aria-expanded={showsOptions}
            aria-controls={id}
            onClick={() => setShowsOptions(!showsOptions)}
          >
            Options {count > 0 && <span class="badge requested">{count}</span>}
          </button>
        </div>
      )}
      {showsOptions && !context && <Options prefix={prefix} id={id} />}
      {saved.length > 0 && (
        <nav class="chips" aria-label="Saved contexts">
          <span class="muted">Contexts</span>
          {saved.map((file) => (
            <Link key={file} class="chip" query={queryOf({ context: file }, prefix)} isCurrent={file === context}>
              {saved.some((other) => other !== file && baseName(other) === baseName(file)) ? file : baseName(file)}
            </Link>
          ))}
        </nav>
      )}
    </div>
  )
}
