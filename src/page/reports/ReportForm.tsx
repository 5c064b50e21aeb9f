// A report reads whole repositories, so it runs when it is asked for and not as one types.
import type { ComponentChildren } from "preact"
import { useLayoutEffect, useRef } from "preact/hooks"
import { PLAIN_TEXT } from "../parts/Fields.tsx"
import { addressOf, goTo, useRoute } from "../state/route.ts"

export const ReportField = ({ name, label, placeholder }: { name: string; label: string; placeholder: string }) => (
  <label class="field">
    <span>{label}</span>
    <input {...PLAIN_TEXT} name={name} placeholder={placeholder} defaultValue={useRoute().query[name]} />
  </label>
)

export const ReportForm = ({ action, children }: { action: string; children: ComponentChildren }) => {
  const route = useRoute()
  const submit = (event: SubmitEvent) => {
    event.preventDefault()
    const fields = [...new FormData(event.currentTarget as HTMLFormElement)].map(([name, value]) => [name, `${value}`])
    goTo({ view: route.view, query: Object.fromEntries(fields) })
  }
  // Going back changes the address under the fields, which have to follow.
  const form = useRef<HTMLFormElement>(null)
  useLayoutEffect(() => form.current?.reset(), [addressOf(route)])
  return (
    <form ref={form} class="card report-form" onSubmit={submit}>
      {children}
      <button type="submit" class="primary">
        {action}
      </button>
    </form>
  )
}
