import { useState } from "preact/hooks"
import { FamilyChip } from "./Link.tsx"

const FIRST_CHIPS = 40

interface Props {
  texts: ReadonlyArray<string>
  /** Each is a package or a variant, and leads to that version. */
  arePackages?: boolean
}

export const Chips = ({ texts, arePackages }: Props) => {
  const [showsAll, setShowsAll] = useState(false)
  const shown = showsAll ? texts : texts.slice(0, FIRST_CHIPS)
  return (
    <div class="chips">
      {shown.map((text) => (
        <FamilyChip key={text} text={text} version={arePackages ? /-([^[]+)/.exec(text)?.[1] : undefined} />
      ))}
      {shown.length < texts.length && (
        <button type="button" class="quiet" onClick={() => setShowsAll(true)}>
          Show {texts.length - shown.length} more
        </button>
      )}
    </div>
  )
}
