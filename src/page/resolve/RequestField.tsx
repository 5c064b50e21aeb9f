// A request, with completion of the word that ends at the caret.
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks"
import { PLAIN_TEXT } from "../parts/Fields.tsx"
import { stepOf } from "../parts/keys.ts"
import { askAgain, change, useRoute } from "../state/route.ts"
import { useReply } from "../state/useReply.ts"

export interface Typing {
  /** Gets the request without a name that is still being completed, and undefined when there is no such name. */
  onUnfinished?: ((rest: string | undefined) => void) | undefined
}

export const RequestField = ({ field, label, onUnfinished }: { field: string; label: string } & Typing) => {
  const text = useRoute().query[field] ?? ""
  const input = useRef<HTMLInputElement>(null)
  const caretToSet = useRef<number>(undefined)
  const id = useId()
  // Undefined while the list is closed.
  const [caret, setCaret] = useState<number>()
  const [highlighted, setHighlighted] = useState<string>()
  const [wasAskedFor, setWasAskedFor] = useState(false)
  const word = caret === undefined ? "" : (text.slice(0, caret).split(/\s/).at(-1) ?? "")
  const offered = useReply("complete", word ? { word } : undefined, 0).value ?? []
  // After a whole name the list would only hide the resolve, so it waits for a dash or an arrow key.
  const isWanted = wasAskedFor || !offered.includes(word)
  const options = offered.filter((option) => isWanted && option.startsWith(word) && option !== word)
  const place = options.indexOf(highlighted ?? "")
  const start = (caret ?? 0) - word.length
  const withWord = (other: string) => text.slice(0, start) + other + text.slice(start).replace(/^\S*/, "")
  const rest = options.length > 0 && !word.includes("-") && !offered.includes(word) ? withWord("") : undefined

  useLayoutEffect(() => {
    onUnfinished?.(rest)
    return () => onUnfinished?.(undefined)
  }, [rest, onUnfinished])

  useLayoutEffect(() => {
    if (caretToSet.current !== undefined) input.current?.setSelectionRange(caretToSet.current, caretToSet.current)
    caretToSet.current = undefined
    document.getElementById(`${id}-${place}`)?.scrollIntoView({ block: "nearest" })
  })

  const completeAt = (position: number | undefined, isAskedFor = false) => {
    setWasAskedFor(isAskedFor)
    setCaret(position)
    setHighlighted(undefined)
  }
  const accept = (option: string) => {
    caretToSet.current = start + option.length
    change({ [field]: withWord(option) }, "replace")
    completeAt(undefined)
  }
  const onKeyDown = (event: KeyboardEvent) => {
    const step = stepOf(event)
    const forTab = event.shiftKey ? undefined : (options[place] ?? options[0])
    const chosen = event.key === "Tab" ? forTab : event.key === "Enter" && options[place]
    if (step || chosen) event.preventDefault()
    if (chosen) accept(chosen)
    else if (step && options.length === 0) completeAt(input.current?.selectionStart ?? undefined, true)
    else if (step) setHighlighted(options.at(step > 0 ? (place + 1) % options.length : Math.max(place, 0) - 1))
    else if (["Enter", "Escape", "ArrowLeft", "ArrowRight", "Home", "End"].includes(event.key)) completeAt(undefined)
    if (event.key === "Enter" && !chosen) askAgain()
  }

  return (
    <div class="request-field">
      <input
        {...PLAIN_TEXT}
        ref={input}
        role="combobox"
        aria-label={label}
        aria-autocomplete="list"
        aria-expanded={options.length > 0}
        aria-controls={id}
        aria-activedescendant={place < 0 ? undefined : `${id}-${place}`}
        placeholder="Type a request, such as maya-2024 python-3"
        value={text}
        onInput={({ currentTarget }) => {
          change({ [field]: currentTarget.value }, "replace")
          completeAt(currentTarget.selectionStart ?? undefined)
        }}
        onKeyDown={onKeyDown}
        onBlur={() => completeAt(undefined)}
      />
      <div
        id={id}
        role="listbox"
        style={{ left: `clamp(0px, ${start}ch - ${input.current?.scrollLeft ?? 0}px, 100% - 280px)` }}
        aria-label="Completions"
        tabIndex={-1}
        hidden={options.length === 0}
      >
        {options.map((option, i) => (
          <div
            key={option}
            id={`${id}-${i}`}
            role="option"
            tabIndex={-1}
            aria-selected={i === place}
            onMouseDown={(event) => {
              // The field keeps the focus.
              event.preventDefault()
              accept(option)
            }}
          >
            <b>{word}</b>
            {option.slice(word.length)}
          </div>
        ))}
      </div>
    </div>
  )
}
