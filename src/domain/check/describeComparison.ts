// A comparison with rez as text.
import { indent } from "../explain/describe.ts"
import { counted } from "../text/words.ts"
import type { ComparedRequest, Comparison, Difference, ToolSummary } from "./comparison.ts"

const LONGEST_INLINE = 60

const bothTimes = (rez: number, reeve: number): string => `rez ${rez.toFixed(2)} s, reeve ${reeve.toFixed(2)} s`

const headingOf = ({ kind, name }: Difference): string => {
  if (name === null) return kind
  if (kind === "variable") return `$${name}`
  return `${kind === "package" ? "version" : kind} of ${name}`
}

const shown = (value: string | null): string => {
  if (value === null) return "(none)"
  return /^$|^\s|\s$|\p{Cc}/u.test(value) ? JSON.stringify(value) : value
}

const differenceLines = (difference: Difference): Array<string> => {
  const [heading, rez, reeve] = [headingOf(difference), shown(difference.rez), shown(difference.reeve)]
  return rez.length + reeve.length <= LONGEST_INLINE
    ? [indent(1, `${heading}: ${rez} in rez, ${reeve} in reeve`)]
    : [indent(1, `${heading}:`), indent(2, `rez:   ${rez}`), indent(2, `reeve: ${reeve}`)]
}

const messageLines = (tool: string, { message }: ToolSummary): Array<string> =>
  message ? `${tool}: ${message}`.split("\n").map((line, i) => indent(i === 0 ? 1 : 2, line)) : []

const requestLines = ({ request, rez, reeve, differences }: ComparedRequest): Array<string> => [
  `${request.join(" ")} (${bothTimes(rez.seconds, reeve.seconds)})`,
  ...differences.flatMap(differenceLines),
  ...messageLines("rez", rez),
  ...messageLines("reeve", reeve),
  ""
]

export const describeComparison = ({ rez, requests, different, seconds }: Comparison): Array<string> => {
  const failing = requests.filter(({ reeve, differences }) => differences.length === 0 && reeve.status !== "solved")
  const verdict = different === 0 ? "none differs" : `${different} ${different === 1 ? "differs" : "differ"}`
  const alike = failing.length > 0 ? `, and ${failing.length} ${failing.length === 1 ? "fails" : "fail"} in both` : ""
  return [
    ...requests.filter(({ differences }) => differences.length > 0).flatMap(requestLines),
    `Compared ${counted(requests.length, "request")} with rez ${rez.version}: ${verdict}${alike}.`,
    `Time to resolve them: ${bothTimes(seconds.rez, seconds.reeve)}.`
  ]
}
