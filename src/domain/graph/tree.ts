import { type Asked, wholeRequest } from "../explain/chains.ts"
import type { Requirement } from "../requirement/requirement.ts"
import { optionalMetIn, providedBy, providerNames, type Resolve, wantedName } from "../solver/provided.ts"

interface Branch {
  readonly requirement: Requirement
  readonly isOptional?: boolean
  /** What is drawn before this line, and before the lines beneath it. */
  readonly lead: string
  readonly stem: string
}

/** Each requested package with what it requires beneath it. A package's own requirements are shown once. */
export const drawTree = (asked: Asked, { packages, ephemerals }: Resolve): string => {
  const byName = new Map(packages.map((each) => [each.name, each]))
  const positive = (requirements: ReadonlyArray<Requirement>) => requirements.filter(({ kind }) => kind === "needs")
  const pending: Array<Branch> = positive(wholeRequest(asked))
    .reverse()
    .map((requirement) => ({ requirement, lead: "", stem: "" }))
  const provided = new Map(providedBy(packages).map((each) => [each.name, each]))
  const optionalOf = optionalMetIn({ packages, ephemerals })
  const shown = new Set<string>()
  let text = ""
  for (let branch = pending.pop(); branch; branch = pending.pop()) {
    const { name, text: wanted } = branch.requirement
    const chosen = byName.get(name)
    const standIn = provided.get(name)
    const found = chosen ?? standIn
    const label = found ? wantedName(found) : (ephemerals.find((each) => each.name === name)?.text ?? name)
    const required = positive(chosen?.requires ?? [])
    const children = [...required, ...(chosen ? optionalOf(chosen) : [])]
    const note = `${branch.isOptional ? "  optional" : ""}${standIn ? `  provided by ${providerNames(standIn)}` : ""}`
    const isRepeat = shown.has(name) && children.length > 0
    text += `${branch.lead}${label}${wanted === name || wanted === label ? "" : `  (${wanted})`}${note}${isRepeat ? "  see above" : ""}\n`
    if (isRepeat) continue
    shown.add(name)
    for (const [i, requirement] of children.reverse().entries()) {
      pending.push({
        requirement,
        isOptional: i < children.length - required.length,
        lead: branch.stem + (i === 0 ? "└── " : "├── "),
        stem: branch.stem + (i === 0 ? "    " : "│   ")
      })
    }
  }
  return text
}
