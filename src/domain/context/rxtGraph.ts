import { qualifiedName, type Requirement } from "../requirement/requirement.ts"
import type { Chosen } from "../solver/solve.ts"

// The fill colours are how rez's own graph tools tell requests, requirements and packages apart.
const STYLES = {
  request: "(('fillcolor', '#FFFFAA'), ('fontsize', 10), ('style', 'filled,dashed'))",
  requirement: "(('fillcolor', '#F6F6F6'), ('fontsize', 10), ('style', 'filled,dashed'))",
  package: "(('fillcolor', '#AAFFAA'), ('fontsize', 10), ('style', 'filled'))"
}

/** The resolve graph as the Python literal that rez keeps in an `.rxt` file. No label can hold a quote. */
export const writeRxtGraph = (request: ReadonlyArray<Requirement>, packages: ReadonlyArray<Chosen>): string => {
  const nodes = { request: [] as Array<string>, requirement: [] as Array<string>, package: [] as Array<string> }
  const edges: Array<string> = []
  let count = 0
  const addNode = (style: keyof typeof STYLES, label: string): string => {
    const id = `'_${++count}'`
    nodes[style].push(`(${id}, '${label}')`)
    return id
  }
  const packageIds = new Map(
    packages.map(({ name, version, variant }) => [
      name,
      addNode("package", `${qualifiedName(name, version)}[${variant ?? ""}]`)
    ])
  )
  const requirementIds = new Map<string, string>()
  const requirementId = (style: keyof typeof STYLES, { name, text }: Requirement): string => {
    let id = requirementIds.get(text)
    if (id === undefined) {
      id = addNode(style, text)
      requirementIds.set(text, id)
      if (packageIds.has(name)) edges.push(`(${id}, ${packageIds.get(name)})`)
    }
    return id
  }
  for (const requirement of request) requirementId("request", requirement)
  for (const { name, requires } of packages) {
    const from = packageIds.get(name)
    for (const requirement of requires) edges.push(`(${from}, ${requirementId("requirement", requirement)})`)
  }
  const groups = (["request", "requirement", "package"] as const).map(
    (style) => `(${STYLES[style]}, [${nodes[style].join(", ")}])`
  )
  return `{'nodes': [${groups.join(", ")}], 'edges': [((('arrowsize', '0.5'),), [${edges.join(", ")}])]}`
}
