import { compareText } from "../text/words.ts"
import { afterPrefix, INFINITY, NO_VERSION, type Version } from "./version.ts"

/** A cut in the line of versions, just before or just after one of them. */
export interface Edge {
  readonly version: Version
  readonly after: boolean
  /** Compares with version keys and with other edges. */
  readonly key: string
}

/** The versions whose key is at least `from.key` and below `to.key`. Never empty. */
export interface Span {
  readonly from: Edge
  readonly to: Edge
}

/** Spans in rising order that neither overlap nor touch. The empty list holds no version. */
export type Range = ReadonlyArray<Span>

export const before = (version: Version): Edge => ({ version, after: false, key: version.key })
export const after = (version: Version): Edge => ({ version, after: true, key: `${version.key}\0` })

export const BOTTOM: Edge = before(NO_VERSION)
export const TOP: Edge = before(INFINITY)
export const ANY: Range = [{ from: BOTTOM, to: TOP }]

export const exactly = (version: Version): Range => [{ from: before(version), to: after(version) }]

export const isAny = (range: Range): boolean => range[0]?.from.key === BOTTOM.key && range[0].to.key === TOP.key

export const contains = (range: Range, { key }: Version): boolean =>
  range.some((span) => span.from.key <= key && key < span.to.key)

/** Takes spans in any order, so it also brings a list of spans to normal form. */
export const union = (ranges: ReadonlyArray<Range>): Range => {
  const merged: Array<Span> = []
  for (const span of ranges
    .flat()
    .sort((a, b) => compareText(a.from.key, b.from.key) || compareText(a.to.key, b.to.key))) {
    const last = merged.at(-1)
    if (!last || last.to.key < span.from.key) merged.push(span)
    else if (last.to.key < span.to.key) merged[merged.length - 1] = { from: last.from, to: span.to }
  }
  return merged
}

export const intersection = (a: Range, b: Range): Range => {
  const shared: Array<Span> = []
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const left = a[i] as Span
    const right = b[j] as Span
    const from = right.from.key > left.from.key ? right.from : left.from
    const to = right.to.key < left.to.key ? right.to : left.to
    if (from.key < to.key) shared.push({ from, to })
    if (to === left.to) i++
    else j++
  }
  return shared
}

export const inverse = (range: Range): Range => {
  const gaps: Array<Span> = []
  let from = BOTTOM
  for (const span of range) {
    if (from.key < span.from.key) gaps.push({ from, to: span.from })
    from = span.to
  }
  return from.key < TOP.key ? [...gaps, { from, to: TOP }] : gaps
}

export const difference = (a: Range, b: Range): Range => intersection(a, inverse(b))

export const intersects = (a: Range, b: Range): boolean => intersection(a, b).length > 0

export const isWithin = (inner: Range, outer: Range): boolean =>
  inner.every(({ from, to }) => outer.some((span) => span.from.key <= from.key && to.key <= span.to.key))

const formatSpan = ({ from, to }: Span): string => {
  const low = from.version.text
  const high = to.version.text
  const lower = from.after ? `>${low}` : low && `${low}+`
  if (to.key === TOP.key) return lower
  if (from.version.key === to.version.key) return `==${low}`
  if (!from.after && to.after && low) return `${low}..${high}`
  if (!from.after && !to.after && afterPrefix(from.version).key === to.key) return low
  return `${lower}${to.after ? "<=" : "<"}${high}`
}

/** rez's normal form. It has no spelling for the empty range, which prints like `ANY`. */
export const formatRange = (range: Range): string => range.map(formatSpan).join("|")
