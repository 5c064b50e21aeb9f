// The generations that one environment has had.
import { FORMAT, type HistoryRecord } from "./records.ts"

export type HistoryEntry = HistoryRecord["entries"][number]

export const NO_HISTORY: HistoryRecord = { format: FORMAT, current: 0, entries: [] }

/** The link is what counts, since a run may have been killed between writing the history and switching. */
export const currentEntry = (
  { entries, current }: HistoryRecord,
  linked: string | undefined
): HistoryEntry | undefined => {
  const noted = entries.find(({ number }) => number === current)
  return noted?.folder === linked ? noted : (entries.findLast(({ folder }) => folder === linked) ?? noted)
}

/** After the environment has gone from the folder `linked` to `folder`. */
export const advance = (
  history: HistoryRecord,
  linked: string | undefined,
  folder: string,
  time: number
): HistoryRecord => {
  const current = currentEntry(history, linked)
  if (current?.folder === folder) return { ...history, current: current.number }
  // One that another tool made can be rolled back to as well.
  if (!current && linked && linked !== folder)
    return advance(advance(history, undefined, linked, time), linked, folder, time)
  const number = (history.entries.at(-1)?.number ?? 0) + 1
  return {
    ...history,
    current: number,
    entries: [...history.entries, { number, folder, previous: current?.number, time }]
  }
}

/** Keeps the current generation, and the newest up to `count` in all. */
export const trimmed = (history: HistoryRecord, linked: string | undefined, count: number): HistoryRecord => {
  const current = currentEntry(history, linked)
  const newest = history.entries
    .filter((entry) => entry !== current)
    .reverse()
    .slice(0, Math.max(count - 1, 0))
  return { ...history, entries: history.entries.filter((entry) => entry === current || newest.includes(entry)) }
}
