import { useEffect } from "preact/hooks"

export const focusMainField = (): void => {
  const field = document.querySelector<HTMLInputElement>("main input:not([type=checkbox])")
  field?.focus()
  field?.setSelectionRange(field.value.length, field.value.length)
}

export const useSlashKey = (): void =>
  useEffect(() => {
    const onKey = (event: KeyboardEvent) => {
      if (event.key !== "/" || (event.target as Element).matches("input:not([type=checkbox]), select")) return
      event.preventDefault()
      focusMainField()
    }
    addEventListener("keydown", onKey)
    return () => removeEventListener("keydown", onKey)
  }, [])

const STEPS: Readonly<Record<string, number>> = { ArrowDown: 1, ArrowUp: -1 }

export const stepOf = ({ key }: KeyboardEvent): number | undefined => STEPS[key]

/** For a list: the arrow keys move between its search field and the links of its rows. */
export const moveByArrows = (event: KeyboardEvent): void => {
  const step = stepOf(event)
  if (!step) return
  const stops = [...(event.currentTarget as Element).querySelectorAll<HTMLElement>("input, a.row")]
  const next = stops[stops.indexOf(event.target as HTMLElement) + step]
  if (!next) return
  event.preventDefault()
  next.focus()
}

/** Tab stops at a list's first row and at its chosen one, so that it soon gets past a long list. */
export const rowProps = (place: number, isCurrent: boolean) => ({
  class: "row",
  isCurrent,
  tabIndex: place === 0 || isCurrent ? 0 : -1
})
