import { useState } from "preact/hooks"
import { useReply } from "../state/useReply.ts"

const GROWTH = 4

/** The first families that match. A new search starts with a short list again. */
export const useFamilies = (search: string | undefined) => {
  const [wanted, setWanted] = useState<{ search: string | undefined; rows: number }>()
  const families = useReply("families", { search, rows: wanted && wanted.search === search ? `${wanted.rows}` : "" })
  return { families, showMore: () => setWanted({ search, rows: (families.value?.rows.length ?? 0) * GROWTH }) }
}
