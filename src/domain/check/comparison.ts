// What rez and reeve each made of a request, and how the two differ. `reeve check --against --json` prints this data.
import { compareText } from "../text/words.ts"

export interface HeldPackage {
  readonly name: string
  readonly version: string
  readonly variant: number | null
  readonly repository: string
}

export interface ToolResult {
  /** `failed` is a request with no answer. `error` is any other refusal, also one from the packages' commands. */
  readonly status: "solved" | "failed" | "error" | "crashed" | "timed-out"
  /** Of the whole process that resolved the request. */
  readonly seconds: number
  readonly message: string | null
  /** In the order that their commands run. */
  readonly packages: ReadonlyArray<HeldPackage>
  readonly ephemerals: ReadonlyArray<string>
  /** Null unless the commands ran. */
  readonly variables: Readonly<Record<string, string>> | null
}

export interface Difference {
  readonly kind: "outcome" | "package" | "variant" | "repository" | "order" | "ephemerals" | "variable"
  /** The family or the variable. */
  readonly name: string | null
  /** Null where that tool has none. */
  readonly rez: string | null
  readonly reeve: string | null
}

export type ToolSummary = Pick<ToolResult, "status" | "seconds" | "message">

export interface ComparedRequest {
  readonly request: ReadonlyArray<string>
  readonly rez: ToolSummary
  readonly reeve: ToolSummary
  readonly differences: ReadonlyArray<Difference>
}

export interface Comparison {
  readonly format: 1
  readonly rez: { readonly program: string; readonly version: string }
  readonly requests: ReadonlyArray<ComparedRequest>
  /** How many of the requests have a difference. */
  readonly different: number
  readonly seconds: { readonly rez: number; readonly reeve: number }
}

/** They name the tool or the moment. The last two are rez 1's names for the first two. */
const OWN_VARIABLES = ["REZ_USED", "REZ_USED_VERSION", "REZ_USED_TIMESTAMP", "REZ_PATH", "REZ_VERSION"]

/** Without what must differ between two runs or two tools. `tools` are the folders that the tool may put on PATH. */
export const comparableVariables = (
  variables: Readonly<Record<string, string>>,
  tools: ReadonlyArray<string>
): Record<string, string> => {
  const kept = Object.fromEntries(Object.entries(variables).filter(([name]) => !OWN_VARIABLES.includes(name)))
  const folders = kept.PATH?.split(":").map((folder) => (tools.includes(folder) ? "<tools>" : folder))
  return folders ? { ...kept, PATH: folders.join(":") } : kept
}

const differing = (kind: Difference["kind"], name: string | null, rez: string | null, reeve: string | null) =>
  rez === reeve ? [] : [{ kind, name, rez, reeve }]

const inBoth = (some: ToolResult, other: ToolResult): string =>
  some.packages.flatMap(({ name }) => (other.packages.some((each) => each.name === name) ? name : [])).join(" ")

const packageDifferences = (rez: ToolResult, reeve: ToolResult): Array<Difference> =>
  [...new Set([...rez.packages, ...reeve.packages].map(({ name }) => name))].flatMap((name) => {
    const [theirs, ours] = [rez, reeve].map(({ packages }) => packages.find((each) => each.name === name))
    if (!theirs || !ours || theirs.version !== ours.version)
      return differing("package", name, theirs?.version ?? null, ours?.version ?? null)
    return [
      ...differing("variant", name, theirs.variant?.toString() ?? null, ours.variant?.toString() ?? null),
      ...differing("repository", name, theirs.repository, ours.repository)
    ]
  })

const variableDifferences = ({ variables: rez }: ToolResult, { variables: reeve }: ToolResult): Array<Difference> => {
  if (!rez || !reeve) return []
  const [theirs, ours] = [new Map(Object.entries(rez)), new Map(Object.entries(reeve))]
  return [...new Set([...theirs.keys(), ...ours.keys()])]
    .sort(compareText)
    .flatMap((name) => differing("variable", name, theirs.get(name) ?? null, ours.get(name) ?? null))
}

/** How far it came. rez has an error for some requests that reeve calls failed, such as one for an unknown family. */
const outcomeOf = ({ status, packages }: ToolResult): string => {
  if (status !== "failed" && status !== "error") return status
  return packages.length > 0 ? "commands failed" : "failed"
}

export const differencesOf = (rez: ToolResult, reeve: ToolResult): Array<Difference> => {
  // Two tools that both gave no reply have not been shown to agree.
  const isOpen = rez.status === "crashed" || rez.status === "timed-out"
  const outcome: Array<Difference> =
    isOpen || outcomeOf(rez) !== outcomeOf(reeve)
      ? [{ kind: "outcome", name: null, rez: outcomeOf(rez), reeve: outcomeOf(reeve) }]
      : []
  if (![rez, reeve].every(({ status, packages }) => status === "solved" || packages.length > 0)) return outcome
  return [
    ...outcome,
    ...packageDifferences(rez, reeve),
    ...differing("order", null, inBoth(rez, reeve), inBoth(reeve, rez)),
    ...differing("ephemerals", null, rez.ephemerals.join(" ") || null, reeve.ephemerals.join(" ") || null),
    ...variableDifferences(rez, reeve)
  ]
}
