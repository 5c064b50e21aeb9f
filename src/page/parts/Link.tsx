import type { ComponentChildren } from "preact"
import type { View } from "../../domain/ui/replies.ts"
import type { Query } from "../../domain/ui/source.ts"
import { addressOf, goTo, useRoute } from "../state/route.ts"

interface Props {
  /** With no view, `query` changes some fields of the present one. */
  view?: View
  query: Query
  isCurrent?: boolean
  class?: string
  tabIndex?: number
  children: ComponentChildren
}

export const Link = ({ view, query, isCurrent, ...rest }: Props) => {
  const route = useRoute()
  const place = view ? { view, query } : { view: route.view, query: { ...route.query, ...query } }
  const follow = (event: MouseEvent) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return
    event.preventDefault()
    goTo(place)
  }
  return <a {...rest} href={addressOf(place)} aria-current={isCurrent || undefined} onClick={follow} />
}

/** A request or a package's name, which leads to its family. An ephemeral has none. */
export const FamilyChip = ({ text, version }: { text: string; version?: string }) => {
  const name = /^[!~]?(\w[\w.]*)/.exec(text)?.[1]
  if (!name) return <span class="chip">{text}</span>
  return (
    <Link class="chip" view="packages" query={{ name, version }}>
      {text}
    </Link>
  )
}
