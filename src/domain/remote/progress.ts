import { describeSize } from "../text/amounts.ts"
import type { Wanted } from "./fetched.ts"
import type { Part } from "./shard.ts"

const BAR_WIDTH = 20

const barOf = (share: number): string =>
  `[${"#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-")}] ${Math.floor(100 * share)}%`

/** Counts families, since what they hold is not known beforehand. */
export const describePublishing = (done: number, all: number, bytesRead: number): string =>
  all === 0 ? "" : `publishing ${barOf(done / all)} of the families, ${describeSize(bytesRead)} read`

/** A progress bar, with the names of the packages that have yet to arrive. */
export const describeFetching = (missing: ReadonlyArray<Wanted>, arrived: ReadonlyMap<Part, number>): string => {
  const parts = missing.flatMap((wanted) => wanted.parts)
  const total = parts.reduce((sum, { size }) => sum + size, 0)
  if (total === 0) return ""
  const share = parts.reduce((sum, part) => sum + (arrived.get(part) ?? 0), 0) / total
  const awaited = missing.filter((wanted) => wanted.parts.some((part) => arrived.get(part) !== part.size))
  const names = awaited.map(({ name }) => name).join(" ")
  return `fetching ${barOf(share)} of ${describeSize(total)} ${names}`.trimEnd()
}
