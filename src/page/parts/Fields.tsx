// Form controls whose values are fields of the address.
import { change, useRoute } from "../state/route.ts"

export const PLAIN_TEXT = { type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: false } as const

interface Props {
  field: string
  label: string
  placeholder?: string
  list?: string
}

export const TextField = ({ field, label, ...rest }: Props) => (
  <label class="field">
    <span>{label}</span>
    <input
      {...PLAIN_TEXT}
      {...rest}
      value={useRoute().query[field] ?? ""}
      onInput={({ currentTarget }) => change({ [field]: currentTarget.value }, "replace")}
    />
  </label>
)

export const SearchField = ({ field, label, placeholder = label }: Props) => (
  <input
    {...PLAIN_TEXT}
    type="search"
    aria-label={label}
    placeholder={placeholder}
    value={useRoute().query[field] ?? ""}
    onInput={({ currentTarget }) => change({ [field]: currentTarget.value }, "replace")}
  />
)

export const Flag = ({ field, label }: Props) => (
  <label class="flag">
    <input
      type="checkbox"
      checked={!!useRoute().query[field]}
      onChange={({ currentTarget }) => change({ [field]: currentTarget.checked ? "1" : "" })}
    />
    {label}
  </label>
)
