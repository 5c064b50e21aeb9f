import { type Asked, requestFacts } from "../explain/chains.ts"
import { optionalMetIn, providedBy, type Resolve, wantedName } from "../solver/provided.ts"
import { type Graph, GraphBuilder } from "./graph.ts"

export const addRequest = (
  builder: GraphBuilder,
  { requirement, implicit }: { requirement: string; implicit: boolean }
): number => builder.node("request", implicit ? `${requirement} (implicit)` : requirement, requirement)

/** A provided version points at its providers. */
const addProvided = (builder: GraphBuilder, packages: Resolve["packages"], nodes: Map<string, number>): void => {
  for (const provided of providedBy(packages)) {
    const node = builder.node("package", `${wantedName(provided)} (provided)`)
    nodes.set(provided.name, node)
    for (const { name } of provided.by) builder.edge(node, nodes.get(name) as number)
  }
}

/** Requests and requirements, each pointing at the package that meets it. */
export const resolveGraph = (asked: Asked, { packages, ephemerals }: Resolve, builder = new GraphBuilder()): Graph => {
  const requests = requestFacts(asked).map((fact) => [fact.family, addRequest(builder, fact)] as const)
  const resolved = new Map([
    ...packages.map(
      (each) => [each.name, builder.node("package", `${wantedName(each)}[${each.variant ?? ""}]`)] as const
    ),
    ...ephemerals.map(({ name, text }) => [name, builder.node("ephemeral", text)] as const)
  ])
  addProvided(builder, packages, resolved)
  const pointAt = (family: string, from: number) => {
    const to = resolved.get(family)
    if (to !== undefined) builder.edge(from, to)
  }
  for (const [family, node] of requests) pointAt(family, node)
  for (const { name, requires } of packages) {
    for (const requirement of requires) {
      const known = builder.nodes.length
      const node = builder.node("requirement", requirement.text)
      builder.edge(resolved.get(name) as number, node)
      if (node === known && requirement.kind === "needs") pointAt(requirement.name, node)
    }
  }
  const optionalOf = optionalMetIn({ packages, ephemerals })
  for (const holder of packages) {
    for (const { name, text } of optionalOf(holder)) {
      const node = builder.node("requirement", `${text} (optional)`)
      builder.edge(resolved.get(holder.name) as number, node)
      pointAt(name, node)
    }
  }
  return builder
}

/** Only the packages, each pointing at those that it requires. */
export const dependencyGraph = ({ packages, ephemerals }: Resolve): Graph => {
  const builder = new GraphBuilder()
  const nodes = new Map([
    ...packages.map((each) => [each.name, builder.node("package", wantedName(each))] as const),
    ...ephemerals.map(({ name, text }) => [name, builder.node("ephemeral", text)] as const)
  ])
  addProvided(builder, packages, nodes)
  const optionalOf = optionalMetIn({ packages, ephemerals })
  for (const holder of packages) {
    for (const requirement of [...holder.requires, ...optionalOf(holder)]) {
      const to = requirement.kind === "needs" ? nodes.get(requirement.name) : undefined
      if (to !== undefined) builder.edge(nodes.get(holder.name) as number, to)
    }
  }
  return { nodes: builder.nodes, edges: builder.edges, meanings: { plain: "requires" } }
}
